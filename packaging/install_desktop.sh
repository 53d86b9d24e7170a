#!/usr/bin/env bash
# Adds SeisViewer to this user's application menu, and makes it open reviews, exercises and hand-ins.
# Usage: install_desktop.sh [PROGRAM | --remove]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/seisviewer.desktop
mime=$data/mime/packages/seisviewer.xml
icon=$data/icons/hicolor/scalable/apps/seisviewer.svg

# The first that exists. This script runs from a checkout, or from beside a frozen build's program.
first() {
    for path in "$@"; do
        if [ -f "$path" ]; then
            realpath --no-symlinks "$path"
            return
        fi
    done
}

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$mime" "$icon"
    echo "Removed SeisViewer from the application menu."
else
    if [ $# -gt 0 ]; then
        program=$(first "$1")
    else
        program=$(first "$here/seisviewer" "$here/../.venv/bin/seisviewer" "$(command -v seisviewer || true)")
    fi
    if [ ! -x "$program" ]; then
        echo "${1:-seisviewer}: no such program; give its path" >&2
        exit 1
    fi
    # An Exec line is unescaped twice: as a string, and then as a command.
    quoted=$(printf '%s' "$program" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    install -D -m 644 "$(first "$here/seisviewer.svg" "$here/../resources/icons/seisviewer.svg")" "$icon"
    install -D -m 644 "$here/seisviewer-mime.xml" "$mime"
    mkdir -p "$(dirname "$entry")"
    { grep -v '^Exec=' "$here/seisviewer.desktop"; printf 'Exec="%s" %%F\n' "$quoted"; } > "$entry"
    echo "Added $program to the application menu."
fi
if command -v update-mime-database > /dev/null && [ -d "$data/mime/packages" ]; then
    XDG_DATA_DIRS=$data update-mime-database "$data/mime"
fi
if command -v update-desktop-database > /dev/null && [ -d "$data/applications" ]; then
    update-desktop-database "$data/applications"
fi
