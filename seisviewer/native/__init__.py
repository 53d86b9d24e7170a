"""The few inner loops that are compiled. Each does what a NumPy function does, which runs where they cannot be had."""
