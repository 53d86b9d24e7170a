# PyInstaller's recipe for a folder that runs without Python. build_frozen.sh runs it.
import runpy
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata, get_package_paths

from seisviewer.teaching.library import obspy_files

root, obspy = Path(SPECPATH).parent, Path(get_package_paths("obspy")[1])
native = root / "seisviewer" / "native"
kernels = runpy.run_path(str(native / "build.py"))["build"]()
if kernels is None:
    raise SystemExit("The C loops could not be compiled. They need gcc or clang.")


def is_used(module):
    return not {"tests", "scripts"} & set(module.split("."))


analysis = Analysis(
    [str(root / "seisviewer" / "__main__.py")],
    # Our commands and ObsPy's formats are imported by name; ObsPy finds the latter in its package metadata.
    hiddenimports=[*collect_submodules("seisviewer"), *collect_submodules("obspy", is_used)],
    datas=[
        (str(root / "resources"), "seisviewer/resources"),
        # The compiled loops are found by a name that follows from their sources.
        (str(native / "*.[ch]"), "seisviewer/native"),
        *copy_metadata("obspy"),
        *collect_data_files("obspy", excludes=["**/tests/**", "**/docs/**", "lib/**"]),
        # The real records that lessons end on are among ObsPy's test data.
        *((str(obspy / name), str(Path("obspy", name).parent)) for name in obspy_files()),
    ],
    binaries=[
        (str(kernels), "seisviewer/native"),
        *((str(library), "obspy/lib") for library in (obspy / "lib").glob("lib*")),
    ],
    # ObsPy locates its data and libraries from the paths of its own source files, which a compiled archive loses.
    module_collection_mode={"obspy": "py"},
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    excludes=["tkinter", "distributed", "dask", "seisbench", "torch"],
)
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="seisviewer", upx=False)
COLLECT(program, analysis.binaries, analysis.datas, name="seisviewer", upx=False)
