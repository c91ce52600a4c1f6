"""Integer polynomials in symbols and atoms, and estimates of their size."""
