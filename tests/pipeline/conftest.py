import pytest

from seisviewer.picking import registry
from tests.cli.conftest import cli  # noqa: F401
from tests.gui.conftest import empty, new_window  # noqa: F401


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    """Installs the pickers of `tests.pipeline.pickers`, for worker processes too."""
    (installed := tmp_path / "site" / "test_pickers-1.dist-info").mkdir(parents=True)
    (installed / "METADATA").write_text("Metadata-Version: 2.1\nName: test-pickers\nVersion: 1\n")
    points = (f"{name} = tests.pipeline.pickers:{name.upper()}" for name in ("plain", "scored", "failing", "percent"))
    (installed / "entry_points.txt").write_text("\n".join([f"[{registry.PLUGIN_GROUP}]", *points]))
    monkeypatch.syspath_prepend(installed.parent)
    registry.plugins.cache_clear()
    yield
    registry.plugins.cache_clear()
