import pytest

from seisviewer.formats import limits
from seisviewer.formats.safe_xml import parse_xml, parse_xml_bytes, root_name
from seisviewer.model.errors import FileError


def test_entities_are_refused(tmp_path):
    (tmp_path / "other").write_text("content")
    for definition in ('"text"', f'SYSTEM "{(tmp_path / "other").as_uri()}"'):
        with pytest.raises(FileError, match="DOCTYPE"):
            parse_xml_bytes(f"<!DOCTYPE a [<!ENTITY e {definition}>]><a>&e;</a>".encode(), "a.xml")


def test_damage_is_told_with_its_line():
    with pytest.raises(FileError, match=r"a\.xml: damaged XML.*line 2"):
        parse_xml_bytes(b"<a>\n<b></a>", "a.xml")


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    (tmp_path / "a.xml").write_text("<a/>")
    monkeypatch.setattr(limits, "MAX_XML_BYTES", 3)
    with pytest.raises(FileError, match="over the limit"):
        parse_xml(tmp_path / "a.xml")


def test_the_root_is_found_past_declarations_and_comments():
    assert root_name('<?xml version="1.0"?>\n<!-- <other> -->\n<q:quakeml xmlns:q="x">') == "quakeml"
    assert root_name("see <quakeml>") == ""
