"""The panels that show why a pick is where it is."""
