"""Parts that panels and dialogs share."""
