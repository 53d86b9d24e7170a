"""Start-up, the main window, its menus and the action table."""
