"""The session, the view state and background jobs. No widgets."""
