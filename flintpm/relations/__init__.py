"""The ring whose generators have relations, and what can be proved in it."""
