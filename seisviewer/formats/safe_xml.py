"""Parses XML without expanding entities or loading anything that it points to."""

import re
from os import PathLike
from typing import Any

from lxml import etree

from seisviewer.formats import limits
from seisviewer.formats.text import read_bytes
from seisviewer.model.errors import FileError

Element = Any  # lxml has no type stubs

_PROLOGUE = re.compile(r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+", re.DOTALL)
_START_TAG = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)")


def root_name(head: str) -> str:
    """The root element's name without its prefix, from the start of a file; empty if that is not XML."""
    prologue = _PROLOGUE.match(head)
    tag = _START_TAG.match(head, prologue.end() if prologue else 0)
    return tag[1] if tag else ""


def parse_xml(path: str | PathLike[str]) -> Element:
    """The root element."""
    limits.check_size(path, limits.MAX_XML_BYTES, "XML")
    return parse_xml_bytes(read_bytes(path), path)


def parse_xml_bytes(data: bytes, path: str | PathLike[str]) -> Element:
    """`path` names the source in errors."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_blank_text=True)
    try:
        root = etree.fromstring(data.lstrip(b" \t\r\n"), parser)
    except (etree.LxmlError, ValueError, LookupError) as error:
        raise FileError(path, f"damaged XML: {getattr(error, 'msg', error)}") from error
    if root.getroottree().docinfo.doctype:
        raise FileError(path, "XML with a DOCTYPE is refused, since it can define entities")
    return root
