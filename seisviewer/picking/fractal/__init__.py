"""P from the spectral exponent and the fractal dimension, S from polarization (Liao et al. 2010; Padhy 2004)."""
