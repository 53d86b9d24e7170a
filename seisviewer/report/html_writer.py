"""A report as one HTML file, with its plots inside it as SVG. It has no script and fetches nothing."""

import html
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.text import Text

from seisviewer.report.canvas import CAUTION, FAINT, GRID, RASTER_DPI, RULE, TEXT, Canvas, new_figure
from seisviewer.report.document import Block, Facts, Heading, Paragraph, Plot, Plots, Table
from seisviewer.report.fonts import printable

_STYLE = f"""
body {{ font: 15px/1.45 system-ui, sans-serif; color: {TEXT}; background: white; max-width: 70em; margin: 2em auto;
  padding: 0 1em; overflow-wrap: break-word }}
h1 {{ font-size: 1.5em; margin: 2.2em 0 .4em; padding-top: .8em; border-top: 2px solid {RULE}; break-before: page }}
h1:first-child {{ margin-top: 0; padding-top: 0; border: 0; break-before: auto }}
h2 {{ font-size: 1.15em; margin: 1.4em 0 .3em; break-after: avoid }}
p {{ margin: .4em 0 }}
a {{ color: inherit }}
.faint, dt, figcaption {{ color: {FAINT} }}
.caution {{ color: {CAUTION} }}
p.faint, figcaption {{ font-size: .87em }}
dl {{ display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .1em 1.2em; margin: .5em 0 }}
dd {{ margin: 0 }}
.table {{ overflow-x: auto }}
table {{ border-collapse: collapse; font-size: .85em; font-variant-numeric: tabular-nums; margin: .4em 0 }}
th, td {{ padding: .12em .4em; text-align: left; vertical-align: top; border-bottom: 1px solid {GRID} }}
th {{ border-color: {RULE} }}
.note td {{ padding-left: 2em }}
tr:has(+ .note) td {{ border-bottom: 0 }}
.n {{ text-align: right }}
td.n {{ white-space: nowrap }}
.plots {{ display: flex; flex-wrap: wrap; gap: 0 2em }}
figure {{ flex: 1 1 20em; margin: 0; min-width: 0; break-inside: avoid }}
svg {{ width: 100%; height: auto }}
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def write_html(path: Path, title: str, blocks: Iterable[Block]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(
            f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
            f'<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
            f"<title>{_text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        )
        for block in blocks:
            file.writelines(f"{line}\n" for line in _lines(block))
        file.write("</body>\n</html>\n")


def _text(text: str) -> str:
    return html.escape(printable(text))


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Heading(text, level, anchor):
            id_ = f' id="{_text(anchor)}"' if anchor else ""
            yield f"<h{level}{id_}>{_text(text)}</h{level}>"
        case Paragraph(text, tone):
            yield f'<p class="{tone}">{_text(text)}</p>'
        case Facts(pairs):
            yield "<dl>"
            yield from (f"<dt>{_text(name)}</dt><dd>{_text(value)}</dd>" for name, value in pairs if value)
            yield "</dl>"
        case Table():
            yield from _table(block)
        case Plots(plots):
            yield '<div class="plots">'
            for plot in plots:
                drawing = _svg(plot, block.width_mm)
                yield f"<figure><h2>{_text(plot.title)}</h2>{drawing}<figcaption>{_text(plot.caption)}</figcaption>"
                yield "</figure>"
            yield "</div>"


def _table(table: Table) -> Iterator[str]:
    classes = {n: ' class="n"' * (table.titles[n] in table.numeric) for n in table.filled_columns}
    titles = "".join(f"<th{class_}>{_text(table.titles[n])}</th>" for n, class_ in classes.items())
    yield f'<div class="table"><table>\n<thead><tr>{titles}</tr></thead>\n<tbody>'
    for row in table.rows:
        first, *others = map(_text, row.cells)
        texts = (f'<a href="#{_text(row.link)}">{first}</a>' if row.link else first, *others)
        cells = "".join(f"<td{class_}>{texts[n]}</td>" for n, class_ in classes.items())
        yield f'<tr class="{row.tone}">{cells}</tr>'
        if row.note:
            yield f'<tr class="{row.tone} note"><td colspan="{len(classes)}">{_text(row.note)}</td></tr>'
    yield "</tbody></table></div>"


def _svg(plot: Plot, width_mm: float) -> str:
    if plot.draw is None:
        return ""
    figure, written = new_figure(width_mm, plot.height_mm), io.StringIO()
    plot.draw(Canvas(figure, 0, 0, width_mm, plot.height_mm))
    for label in figure.findobj(Text):
        label.set_text(printable(label.get_text()))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(
            written, format="svg", dpi=RASTER_DPI, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    svg = written.getvalue().partition("<svg")[2]
    # Nothing refers to the groups' ids, which would repeat from plot to plot. A hundredth of a point is fine enough.
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r'<path [^>]*?\bd="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+|\s*\n\s*", r"\1", path[0]), svg)
    return f'<svg role="img" aria-label="{_text(plot.title)}"{svg}'
