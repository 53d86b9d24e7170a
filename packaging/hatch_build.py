"""Compiles `seisviewer/native` while a wheel is built. Without a compiler the wheel is pure Python, and slower."""

import runpy
import sysconfig
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileKernels(BuildHookInterface):
    def initialize(self, version, build_data):
        library = runpy.run_path(str(Path(self.root, "seisviewer", "native", "build.py")))["build"]()
        if library is None:
            self.app.display_warning("The C loops could not be compiled. SeisViewer will work, but pick more slowly.")
        elif version != "editable":
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data["force_include"][str(library)] = f"seisviewer/native/{library.name}"
            build_data.update(pure_python=False, tag=f"py3-none-{platform}")
