import subprocess
import sys

import pytest

from seisviewer.model.errors import SeisViewerError
from seisviewer.picking.registry import find_method
from seisviewer.picking.seisbench.library import models_module


def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch):
    for name in ("seisbench", "seisbench.models"):
        monkeypatch.setitem(sys.modules, name, None)
    models_module.cache_clear()
    with pytest.raises(SeisViewerError, match=r"not installed; run `pip install '\.\[seisbench\]'`"):
        find_method("seisbench:PhaseNet:original")


def test_the_window_and_its_model_chooser_load_no_pytorch():
    program = (
        "import sys, seisviewer.gui.app.window, seisviewer.gui.views.dialogs.seisbench,"
        "seisviewer.gui.views.panels.methods.seisbench; sys.exit(bool({'torch', 'seisbench'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
