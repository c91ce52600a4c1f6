"""Roots and functions of values, their calculus, and their numerical values."""
