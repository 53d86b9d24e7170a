"""Reports on events and catalogues as HTML or PDF, and the size of a figure. Nothing here needs a display."""
