"""The text files of Octave's ``save``, in which comments say what the numbers mean."""

import math
import re

from flint import fmpq

from flintpm.functions.primitives import ONE, complex_number
from flintpm.quotients.grids import require_room
from flintpm.quotients.quotient import Quotient
from flintpm.quotients.table import Held, tabulate
from flintpm.reading.records import Line, chosen, from_stack, lines_of, require_count, scattered
from flintpm.reading.tokens import abridged

LOOKS_LIKE_OCTAVE = re.compile(r"^[#%] name: .*\n[#%] type: ", re.MULTILINE)
_KEY = re.compile(r"[#%] (\w+): *(.*)")
_NUMERIC = re.compile(
    r"(?:null_matrix|bool|(?:double_)?range|"
    r"(?:(?:sparse|float|complex|bool|diagonal|permutation|u?int\d+) )*(?:scalar|matrix))"
)


class _Variable:
    def __init__(self, start: Line) -> None:
        self.start, self.keys, self.data = start, dict[str, str](), list[Line]()

    @property
    def kind(self) -> str:
        return self.keys.get("type", "").removeprefix("global ")

    def size(self, key: str) -> int:
        if key not in self.keys:
            raise self.start.error(f"the header of this {self.kind} lacks '{key}'")
        return self.start.size(self.keys[key])

    def dimensions(self) -> list[int]:
        """With 'ndims' they are the first line of the data."""
        if "ndims" not in self.keys:
            return [self.size("rows"), self.size("columns")]
        line = self.data[0] if self.data else self.start
        return list(map(line.size, line.words(self.size("ndims"))))

    def members(self) -> int:
        """How many of the variables that follow are inside this one."""
        if self.kind == "cell":
            return math.prod(self.dimensions())
        if self.kind in ("struct", "scalar struct"):
            return self.size("length")
        if not (self.kind.endswith("string") or _NUMERIC.fullmatch(self.kind)):
            raise self.start.error(
                f"a variable of type {abridged(self.kind)} cannot be read or skipped: save the matrix alone"
            )
        return 0


def _without_strings(text: str) -> str:
    """A string can hold anything, the header of a variable too, so it is passed over by its length in
    bytes.
    """
    data, kept, position = text.encode(errors="surrogateescape"), [], 0
    for match in re.finditer(rb"(?m)^[#%] length: ([0-9]{1,9})\n", data):
        kind = data[max(data.rfind(b" type: ", position, match.start()), position) : match.start()].partition(
            b"\n"
        )[0]
        if match.start() >= position and not kind.endswith(b"struct"):
            kept += [
                data[position : match.end()],
                b"\n" * data.count(b"\n", match.end(), match.end() + int(match[1])),
            ]
            position = match.end() + int(match[1])
    return b"".join([*kept, data[position:]]).decode(errors="surrogateescape")


def _variables(text: str) -> dict[str, _Variable]:
    found: list[_Variable] = []
    for line in lines_of(_without_strings(text)):
        key = _KEY.fullmatch(line.text)
        found += [_Variable(line)] if key and key[1] == "name" else []
        if key and found:
            found[-1].keys[key[1]] = key[2]
        elif line.text[0] not in "#%":
            if not found:
                raise line.error("this line stands before the first variable")
            found[-1].data.append(line)
    outermost, inside = dict[str, _Variable](), 0
    for variable in found:
        if not inside and outermost.setdefault(variable.keys["name"], variable) is not variable:
            raise variable.start.error(f"{variable.keys['name']} is saved twice")
        inside = max(inside - 1, 0) + variable.members()
    return outermost


def _number(line: Line, word: str) -> Quotient:
    pair = re.fullmatch(r"\((.*),(.*)\)", word)
    return complex_number(*map(line.decimal, pair.groups())) if pair else line.decimal(word)


def _range(line: Line) -> Held:
    """The ends are printed doubles, so 0.29999999999999999 must still reach 0.3."""
    words = line.words(3)
    for word in words:
        line.decimal(word)
    base, limit, step = (
        line.decimal(repr(float(word.lower().replace("d", "e")))).as_number() or fmpq() for word in words
    )
    if not step:
        raise line.error("a range with the step 0 has no elements to read: save full(x)")
    count = max(int(((limit - base) / step * (1 + fmpq(1, 2**50))).floor()) + 1, 0)
    require_room(1, count)
    return tabulate([[Quotient.number(base + k * step) for k in range(count)]], count)


def _layers(variable: _Variable) -> list[Held]:
    kind, data, start = variable.kind, variable.data, variable.start
    if not _NUMERIC.fullmatch(kind):
        raise start.error(f"{variable.keys['name']} is a {kind}, not a matrix of numbers")
    if not kind.endswith("matrix"):
        require_count(data, 1, start, "line")
        return [
            _range(data[0])
            if kind.endswith("range")
            else tabulate([[_number(data[0], *data[0].words(1))]], 1)
        ]
    if "permutation" in kind:
        require_count(data, n := variable.size("size"), start)
        order = -1 if variable.keys.get("orient") == "r" else 1
        places = (
            (line, line.place([*line.words(1), str(k)][::order], (n, n))) for k, line in enumerate(data, 1)
        )
        return [scattered((n, n), ((line, place, ONE) for line, place in places))]
    shape = variable.dimensions()
    if not 2 <= len(shape) <= 3:
        raise start.error("an array must be a matrix, or a stack of coefficient matrices")
    height, width = shape[:2]
    require_room(height * math.prod(shape[2:]), width)
    if "sparse" in kind:
        require_count(data, variable.size("nnz"), start)
        return [
            scattered(shape, ((x, x.place(words := x.words(3), shape), _number(x, words[2])) for x in data))
        ]
    if "diagonal" in kind:
        require_count(data, min(shape), start)
        return [scattered(shape, ((x, (k, k), _number(x, *x.words(1))) for k, x in enumerate(data)))]
    if "ndims" not in variable.keys:
        require_count(data, height * bool(width), start, "rows")
        return [
            tabulate([[_number(x, word) for word in x.words(width)] for x in data] or [[]] * height, width)
        ]
    require_count(data[1:], math.prod(shape), start)
    flat, size = [_number(x, *x.words(1)) for x in data[1:]], height * width
    return [
        tabulate([flat[k * size + i : (k + 1) * size : height] for i in range(height)], width)
        for k in range(math.prod(shape[2:]))
    ]


def read_octave(text: str, name: str | None) -> Held:
    """A third axis holds the coefficients of ascending powers of s."""
    variables = _variables(text)
    layers = _layers(variables[chosen(list(variables), name, "the file", "variable")])
    return layers[0] if len(layers) == 1 else from_stack([layer.common() for layer in layers])
