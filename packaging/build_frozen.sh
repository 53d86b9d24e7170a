#!/usr/bin/env bash
# Builds FOLDER/seisviewer/, which runs without Python, in a clean environment, and then tries it.
# Usage: build_frozen.sh FOLDER
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:?usage: build_frozen.sh FOLDER}"
out=$(cd "$1" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"${PYTHON:-python3}" -m venv "$work/env"
"$work/env/bin/pip" install --quiet "$here/.." 'pyinstaller>=6'
(cd "$work" && env/bin/pyinstaller --noconfirm --log-level WARN --distpath "$out" "$here/seisviewer.spec")
cp "$here"/{install_desktop.sh,seisviewer.desktop,seisviewer-mime.xml} "$here"/../{LICENSE,resources/icons/seisviewer.svg} \
    "$out/seisviewer/"
rm -rf "$work/env"
"$here/try_program.sh" "$out/seisviewer/seisviewer"
