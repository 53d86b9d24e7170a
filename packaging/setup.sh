#!/usr/bin/env bash
# Sets SeisViewer up in .venv, with the system libraries that Qt needs.
#   setup.sh        set up
#   setup.sh demo   set up, then open the demo
#   setup.sh test   set up with the developer tools, then run the tests; further arguments go to pytest
# With WITH_SEISBENCH=1 it adds SeisBench and PyTorch, and the tests of those may not be skipped.
set -euo pipefail
cd "$(dirname "$0")/.."
task=${1:-install}
case $task in
  install | demo | test) shift $(($# > 0)) ;;
  *) echo "usage: $0 [demo | test]" >&2; exit 2 ;;
esac

install_packages() {
  local sudo=()
  if [ "$(id -u)" != 0 ]; then
    # Without a terminal nobody can type a password, so sudo must not wait for one.
    if [ -t 0 ]; then sudo=(sudo); else sudo=(sudo -n); fi
  fi
  if command -v apt-get >/dev/null && command -v "${sudo[0]:-true}" >/dev/null; then
    echo "Installing system packages: $*"
    "${sudo[@]}" apt-get update -qq || true
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null && return
  fi
  printf 'Some system packages are missing. On Debian or Ubuntu, run this and try again:\n  sudo apt-get install %s\n' "$*" >&2
  return 1
}

find_python() {
  for name in ${PYTHON:-} python3 python3.13 python3.12 python3.11; do
    if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then echo "$name"; return; fi
  done
  echo "SeisViewer needs Python 3.11 or later. Set PYTHON to its path." >&2
  return 1
}

if [ ! -x .venv/bin/pip ]; then
  python=$(find_python)
  "$python" -c 'import ensurepip' 2>/dev/null || install_packages "$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
  "$python" -m venv .venv
fi

if [ "$task" = test ]; then extras=dev; else extras=; fi
pinned=
if [ -n "${WITH_SEISBENCH:-}" ]; then
  extras=${extras:+$extras,}seisbench
  # One release, so that pip takes a CPU build of it where it has one, and not a newer CUDA build of several GB.
  pinned=torch==2.13.0
fi
target=.${extras:+[$extras]}
stamp=".venv/installed-$(echo "$target" | cat - pyproject.toml | cksum | cut -d' ' -f1)"
if [ ! -e "$stamp" ]; then
  echo "Installing Python packages"
  .venv/bin/pip install --quiet --disable-pip-version-check $pinned --editable "$target"
  touch "$stamp"
fi
# pip does this for a wheel but not for a checkout, and it takes half a second off the start.
.venv/bin/python -m compileall -q seisviewer
.venv/bin/python -c 'from seisviewer.native.kernels import kernels; raise SystemExit(not kernels())' ||
  echo "The C loops could not be compiled or loaded, so picking will be slower. They need gcc or clang." >&2

if [ "$(uname)" = Linux ]; then
  read -ra missing <<<"$(.venv/bin/python -c 'from seisviewer.gui.app.platform_check import *; print(*missing_packages(x11=True))')"
  [ -n "$(find /usr/share/fonts -name '*.[ot]tf' -print -quit 2>/dev/null)" ] || missing+=(fontconfig fonts-dejavu-core)
  [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}"
  # One test drives the real window on a virtual screen, and is skipped without these.
  # Those that read a PDF's text need pdftotext.
  if [ "$task" = test ] && ! { command -v Xvfb && command -v xdotool && command -v pdftotext; } >/dev/null; then
    install_packages xvfb xdotool poppler-utils || true
  fi
fi

case $task in
  demo) exec .venv/bin/seisviewer --demo "$@" ;;
  test) OPENBLAS_NUM_THREADS=1 exec .venv/bin/python -m pytest --numprocesses=auto --maxprocesses=8 "$@" ;;
  *) echo "Ready. Start it with .venv/bin/seisviewer" ;;
esac
