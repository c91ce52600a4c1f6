"""Solutions of sparse systems from their values at points, modulo primes. Nothing here proves its result."""
