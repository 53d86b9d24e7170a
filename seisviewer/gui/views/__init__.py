"""The widgets: traces, panels and dialogs."""
