"""The open review: its events and picks, edits with undo, and the store on disk."""
