"""Every link, anchor and picture of the manual resolves."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each that stays in the project."""
    for link in re.findall(r"\]\(([^)]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if not link.startswith(("http://", "https://")):
            name, _, anchor = link.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def broken(page):
    return [(file.name, at) for file, at in links(page) if not file.exists() or (at and at not in anchors(file))]


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# P − S, `x`\n[1](#p--s-x) [2](a.md#gone) ![3](b.png)\n```\n# Gone\n[4](c.md)\n```\n", "utf-8")
    assert broken(page) == [("a.md", "gone"), ("b.png", "")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page):
    assert broken(page) == []


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    files = {file.resolve() for file in (*PAGES[1:], *(ROOT / "docs" / "images").iterdir())}
    assert files - linked == set()
