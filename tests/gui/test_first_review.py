from pathlib import Path

from tests.gui.first_review import walk

PAGE = Path(__file__).parents[2] / "docs" / "first-review.md"


def test_the_first_review_goes_as_its_page_says(demo):
    pictures = list(walk(demo))
    assert [name for name in pictures if f"images/{name}.png" not in PAGE.read_text(encoding="utf-8")] == []
