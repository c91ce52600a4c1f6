"""Control: state space, fractions, feedback, stability and norms."""
