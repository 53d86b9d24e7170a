#!/usr/bin/env bash
# Runs an installed or frozen program on the demo, the lessons and an exercise, in an empty folder and with an empty user folder.
# Usage: try_program.sh PROGRAM
set -euo pipefail
program=$(realpath --no-symlinks "${1:?usage: try_program.sh PROGRAM}")
lessons=("$(cd "$(dirname "$0")/.." && pwd)"/resources/lessons/*.toml)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
export SEISVIEWER_HOME=$work/home

holds() {
    grep -q "$2" "$1" || { echo "$1 lacks $2" >&2; exit 1; }
}

"$program" --version
"$program" snapshot --demo -o demo.png
holds demo.png PNG
demo=$(echo "$SEISVIEWER_HOME"/examples/*/synthetic-demo)
cp "$demo"/*.mseed again.mseed
"$program" pick --each "$demo" again.mseed -o picks.xml --jobs 2
holds picks.xml '<magnitude '
"$program" pick "$demo" -o fractal.csv --method fractal
holds fractal.csv ',P,.*fractal'
"$program" detect "$demo" -o detected.seisviewer --jobs 2
"$program" convert detected.seisviewer -o copies --format sac 2> /dev/null
"$program" locate copies > located.txt
holds located.txt 'Located 1 of 1'
for lesson in "${lessons[@]}"; do
    name=$(basename "$lesson" .toml)
    "$program" snapshot --lesson "$name" -o "$name.png"
    holds "$name.png" PNG
done
"$program" convert "$demo" "$demo"-true-picks.csv -o true.seisviewer 2> /dev/null
"$program" exercise true.seisviewer -o lab.seisviewer-exercise --no-answers > /dev/null 2>&1
"$program" results fractal.csv lab.seisviewer-exercise -o marks.csv > /dev/null
holds marks.csv '^fractal,lab,'
echo "$program works."
