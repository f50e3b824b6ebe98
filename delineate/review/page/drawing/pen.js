// Drawing on a canvas in CSS pixels, in the colours of the style sheet.
const palette = getComputedStyle(document.documentElement);
const shades = new Map();

function colourOf(name) {
  if (!shades.has(name)) shades.set(name, palette.getPropertyValue(`--${name}`) || name);
  return shades.get(name);
}

export class Pen {
  /** Clear a canvas, and make it as sharp as the screen at the size of `like`. */
  constructor(canvas, like = canvas) {
    [this.canvas, this.width, this.height] = [canvas, like.clientWidth, like.clientHeight];
    const [width, height] = [this.width, this.height].map(
      (size) => Math.round(size * devicePixelRatio) || 1,
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, this.width, this.height);
    this.context.lineJoin = "bevel";
  }

  use(colour, alpha = 1) {
    this.context.fillStyle = this.context.strokeStyle = colourOf(colour);
    this.context.globalAlpha = alpha;
    return this;
  }

  box(left, top, right, bottom) {
    this.context.fillRect(left, top, right - left, bottom - top);
    return this;
  }

  /** A level or upright line, one crisp pixel wide. */
  rule(x0, y0, x1, y1) {
    return this.box(Math.round(x0), Math.round(y0), Math.round(x1) + 1, Math.round(y1) + 1);
  }

  frame(left, top, right, bottom) {
    this.context.lineWidth = 1.5;
    this.context.strokeRect(left, top, right - left, bottom - top);
    return this;
  }

  dot(x, y, radius) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fill();
    return this;
  }

  /** Dots at {x, y} points. A crowd is shown as the number in each pixel, which is far quicker. */
  scatter(points, colour) {
    if (points.length < 5000) {
      const [radius, alpha] = points.length < 300 ? [2.2, 0.75] : [1.4, 0.45];
      this.use(colour, alpha);
      for (const { x, y } of points) this.dot(x, y, radius);
      return;
    }
    const counts = new ImageData(this.width || 1, this.height || 1);
    for (const { x, y } of points) {
      const opacity = 4 * (Math.round(y) * counts.width + Math.round(x)) + 3;
      counts.data[opacity] += counts.data[opacity] ? 12 : 90;
    }
    const layer = new OffscreenCanvas(counts.width, counts.height);
    const tint = layer.getContext("2d");
    tint.putImageData(counts, 0, 0);
    Object.assign(tint, { globalCompositeOperation: "source-in", fillStyle: colourOf(colour) });
    tint.fillRect(0, 0, layer.width, layer.height);
    this.use("ink").context.drawImage(layer, 0, 0);
  }

  /** A yellow ground for {x, y} points, laid once where many lie together. */
  highlight(points) {
    const laid = new Set();
    this.use("#ffe066");
    for (const { x, y } of points) {
      const cell = Math.round(y / 2) * this.width + Math.round(x / 2);
      if (!laid.has(cell)) this.box(x - 4, y - 4, x + 4, y + 4);
      laid.add(cell);
    }
  }

  /** A line through [x, y] points that breaks where y is NaN; with no width, the area inside. */
  curve(points, width) {
    const { context } = this;
    let drawing = false;
    context.beginPath();
    for (const [x, y] of points) {
      if (!Number.isNaN(y)) context[drawing ? "lineTo" : "moveTo"](x, y);
      drawing = !Number.isNaN(y);
    }
    context.lineWidth = width;
    context[width ? "stroke" : "fill"]();
    return this;
  }

  text(text, x, y, align = "center", font = "11px") {
    Object.assign(this.context, { font: `${font} system-ui, sans-serif`, textAlign: align });
    this.context.fillText(text, x, y);
    return this;
  }

  /** Small text on a white ground, which can be read over a trace and stays on the canvas. */
  tag(text, x, y, colour) {
    this.context.font = "600 10px system-ui, sans-serif";
    const width = this.context.measureText(text).width + 4;
    const left = Math.min(x, this.width - width);
    this.use("#fff", 0.85).box(left, y - 6, left + width, y + 6);
    return this.use(colour).text(text, left + 2, y + 4, "left", "600 10px");
  }

  explain(text) {
    this.use("muted").text(text, this.width / 2, this.height / 2, "center", "14px");
  }
}

/** Give a canvas a backdrop that is painted again only for a new revision or size. */
export function withBackdrop(canvas, paint) {
  const backdrop = document.createElement("canvas");
  let [painted, layout] = [];
  return (revision) => {
    const pen = new Pen(canvas);
    const key = `${revision} ${canvas.width} ${canvas.height}`;
    if (key !== painted) [painted, layout] = [key, paint(new Pen(backdrop, canvas))];
    pen.use("ink").context.drawImage(backdrop, 0, 0, pen.width, pen.height);
    return [pen, layout];
  };
}
