"""Work on many events without a window: inputs, worker processes, and a journal to resume from."""
