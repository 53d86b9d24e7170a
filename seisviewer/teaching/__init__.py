"""Lessons, practice and the sandbox, apart from their widgets."""
