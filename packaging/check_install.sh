#!/usr/bin/env bash
# Installs a wheel of the working tree, and then the last commit by its git address, each into a clean environment,
# and tries both from outside the checkout.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$(dirname "$here")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fresh() {
    rm -rf env
    "${PYTHON:-python3}" -m venv env
}

try() {
    echo "== $1"
    env/bin/pip install --quiet "$1"
    "$here/try_program.sh" "$work/env/bin/seisviewer"
    env/bin/python -c 'import obspy, seisviewer; assert seisviewer.pick(obspy.read()).picks'
}

fresh
env/bin/pip wheel --quiet --no-deps --wheel-dir . "$root"
try ./seisviewer-*.whl
fresh
try "git+$(env/bin/python -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$root")"
echo "Both installations work."
