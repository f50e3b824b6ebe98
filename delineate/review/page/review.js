// The review page. Its modules lie in:
//   state/    the data, the view and the reviewer's marks, and what follows from them
//   editing/  the changes that a reviewer can make
//   moving/   jumps, the checklist, and the mouse
//   drawing/  the canvases
//   panels/   the text and the buttons
//   saving/   the corrections file, to a download or to the server
import "./controls.js";
import { drawMedian } from "./drawing/median.js";
import { drawOverview } from "./drawing/overview.js";
import { drawPoincare } from "./drawing/poincare.js";
import { thumbnailKey } from "./drawing/thumbnail.js";
import { drawTimeline } from "./drawing/timeline.js";
import { drawTrace } from "./drawing/trace.js";
import { checklist } from "./moving/checklist.js";
import "./moving/gestures.js";
import "./moving/go_to.js";
import { drawHeader } from "./panels/header.js";
import { drawChecklist, drawEvents, drawFindings, drawHrv } from "./panels/lists.js";
import { drawReportFigures } from "./panels/report.js";
import { drawSelection } from "./panels/selection.js";
import { drawShapes } from "./panels/shapes.js";
import { drawToolbar, showMode } from "./panels/toolbar.js";
import { byId } from "./state/data.js";
import { marks, settledRevision } from "./state/marks.js";
import { computed } from "./state/result.js";
import { selection } from "./state/selection.js";
import { onRedraw, resetZoom, update, whenChanged } from "./state/view.js";

const PARTS = [
  showMode,
  whenChanged(() => marks.revision, drawHeader),
  whenChanged(() => settledRevision(), drawEvents),
  whenChanged(() => `${settledRevision()} ${thumbnailKey()}`, drawShapes),
  whenChanged(() => `${marks.revision} ${selection.revision} ${thumbnailKey()}`, drawSelection),
  whenChanged(() => computed.result, drawHrv),
  whenChanged(() => computed.result, drawFindings),
  whenChanged(() => `${marks.revision} ${byId("median").clientWidth}`, drawMedian),
  whenChanged(() => marks.revision, drawReportFigures),
  drawTrace,
  drawOverview,
  drawToolbar,
  drawTimeline,
  drawPoincare,
  whenChanged(() => `${settledRevision()} ${checklist.key}`, drawChecklist),
];
for (const painter of PARTS) onRedraw(painter);
resetZoom();
new ResizeObserver(() => update()).observe(byId("viewer"));
