"""Eigenvalues, and the closed forms that are built on them."""
