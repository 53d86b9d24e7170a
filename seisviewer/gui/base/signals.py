"""Qt's signal, under a type that accepts the usual call: PyQt's own stubs demand a keyword that is optional."""

from collections.abc import Callable

from PyQt6.QtCore import pyqtSignal

Signal: Callable[..., pyqtSignal] = pyqtSignal
