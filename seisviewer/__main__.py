"""`python -m seisviewer`, and the entry point of a frozen build."""

import sys

from seisviewer.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
