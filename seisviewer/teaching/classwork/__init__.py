"""Work for a class: exercises that are handed out, what students hand in, and its marks."""
