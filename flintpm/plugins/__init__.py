"""flintpm inside other systems: SymPy's accelerator, and the clients for gp, Maxima and Octave."""
