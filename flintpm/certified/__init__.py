"""Irrational results as balls that are proved to hold them: Riccati solutions and spectral factors."""
