"""Values as expression trees, text and LaTeX."""
