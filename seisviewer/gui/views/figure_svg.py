"""An SVG drawing put together from parts that Qt paints one by one.

Qt's generator misplaces the clipping of any widget that is not painted at the origin, so each gets a part of its own.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from lxml import etree
from PyQt6.QtCore import QBuffer, QRect, QSizeF
from PyQt6.QtGui import QFont, QFontInfo, QPainter
from PyQt6.QtSvg import QSvgGenerator

from seisviewer.report.figure_size import FigureSize

_SVG = "http://www.w3.org/2000/svg"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class SvgDrawing:
    def __init__(self, size: FigureSize, area: QSizeF, dpi: int, title: str) -> None:
        self._dpi, self._numbers = dpi, count()
        self._root = etree.Element(
            f"{{{_SVG}}}svg",
            width=f"{size.width_mm:g}mm",
            height=f"{size.height_mm:g}mm",
            viewBox=f"0 0 {area.width():g} {area.height():g}",
            version="1.1",
            nsmap={None: _SVG, "xlink": "http://www.w3.org/1999/xlink"},
        )
        _add(self._root, "title").text = title
        self._definitions = _add(self._root, "defs")

    @contextmanager
    def part(self, box: QRect, visible: QRect) -> Iterator[QPainter]:
        """A painter whose origin is the corner of `box`. What it paints outside `visible` is cut off."""
        buffer, generator = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(self._dpi)
        generator.setSize(box.size())
        with QPainter(generator) as painter:
            yield painter
        name = f"part{next(self._numbers)}"
        text = _NOT_IN_XML.sub("\ufffd", buffer.data().data().decode())
        drawn = etree.fromstring(text.encode(), etree.XMLParser(huge_tree=True))
        _tidy(drawn, name)
        if drawn.find(f"{{{_SVG}}}g") is None:
            return
        x, y, width, height = map(str, visible.translated(-box.topLeft()).getRect())
        _add(_add(self._definitions, "clipPath", id=name), "rect", x=x, y=y, width=width, height=height)
        group = _add(self._root, "g", transform=f"translate({box.x()},{box.y()})", **{"clip-path": f"url(#{name})"})
        group.extend(drawn.iterchildren(f"{{{_SVG}}}defs", f"{{{_SVG}}}g"))

    def save(self, path: Path) -> None:
        path.write_bytes(etree.tostring(self._root, xml_declaration=True, encoding="utf-8"))


def _add(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{_SVG}}}{tag}", attributes)


def _tidy(drawn: etree._Element, name: str) -> None:
    """Ids become the part's own, fonts get their real names, and the many empty groups go."""
    for element in reversed(list(drawn.iter())):
        if element.tag == f"{{{_SVG}}}g" and not len(element):
            element.getparent().remove(element)
        for key, value in element.items():
            if key == "id":
                element.set(key, f"{name}-{value}")
            elif key == "font-family":
                element.set(key, f"'{QFontInfo(QFont(value)).family()}', sans-serif")
            elif value.startswith("url(#"):
                element.set(key, value.replace("#", f"#{name}-"))
