"""The benchmark's problems and contestants.

A contestant is a module with one function for each operation that it has. The function takes matrices
as flintpm JSON documents, builds its own input, and returns the call to time and a function that turns
the result into a fingerprint: its entries at `POINT` modulo `PRIME`. A large system comes as its `shape`, its
`symbols`, and its nonzero `entries` as [row, column, text].
"""

SCRIPTS = {
    "inverse": "`Matrix.inv` 10×10, degree 3",
    "transfer": "transfer matrix, 12 states",
    "markov": "Markov chain, 10 states",
    "circuit": "`linsolve`, circuit of 12 nodes",
    "calculus": "integral and series",
}
PRIME = 2**61 - 1
POINT = [1_000_003 * k * k + 12_345 for k in range(1, 20)]


def ratio(numerator, denominator):
    return int(numerator) * pow(int(denominator), -1, PRIME) % PRIME


def at_point(terms):
    """The value of (exponents, coefficient) pairs with rational coefficients."""
    total = 0
    for exponents, (numerator, denominator) in terms:
        term = ratio(numerator, denominator)
        for x, k in zip(POINT, exponents):
            term = term * pow(x, int(k), PRIME) % PRIME
        total += term
    return total % PRIME


def coefficient_lists(document):
    """The entries of an integer matrix in at most one symbol, as ascending coefficients."""

    def dense(terms):
        by_power = {sum(exponents): int(c) for c, *exponents in terms}
        return [by_power.get(k, 0) for k in range(max(by_power, default=0) + 1)]

    return [[dense(terms) for terms in row] for row in document["numerator"]]


def real_point(names):
    """Where results with roots or angles are compared, as floating-point numbers."""
    return {name: f"{sum(map(ord, str(name))) % 17 + 1}/23" for name in names}


def leading_digits(numbers):
    return [f"{round(abs(complex(x)), 20):.7g}" for x in numbers]
