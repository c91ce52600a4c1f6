"""Fractions of ring elements, and grids and tables of them."""
