"""Folders that another program locates events from, and the way back for its results."""
