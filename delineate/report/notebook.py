"""A result as a notebook shows it."""

import base64
from html import escape

from delineate.report import style
from delineate.report.figures.overlay import plot_png
from delineate.report.files.result_json import summarise
from delineate.result import Result


def format_html(analysis: Result) -> str:
    """Return the verdict as text, and the overlay as an embedded picture. Nothing is fetched."""
    summary = summarise(analysis)
    colour = style.COLOURS[style.verdict_colour(summary)]
    figures = [" ".join(figure).strip() for figure in style.list_figures(summary)]
    lines = [
        style.describe_review(summary),
        *style.list_reasons(summary),
        " · ".join([style.describe_beats(summary), *figures]),
        *summary["recording"]["notes"],
        *summary["notes"],
    ]
    items = "".join(f"<li>{escape(line)}</li>" for line in lines if line)
    picture = base64.b64encode(plot_png(analysis)).decode()
    return (
        f'<div style="border-left:4px solid {colour};padding-left:1em"><details>'
        f"<summary><b>{escape(summary['name'])}: {summary['rhythm']['label']}</b> · "
        f"{style.describe_verdict(summary)} · {escape(style.describe_source(summary))}</summary>"
        f"<ul>{items}</ul></details>"
        f'<img alt="The trace with its waves" style="width:100%;max-width:1100px" '
        f'src="data:image/png;base64,{picture}"></div>'
    )
