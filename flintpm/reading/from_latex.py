"""LaTeX, rewritten as the tokens of the expression grammar."""

import re
from collections.abc import Iterator

from flintpm.quotients.grids import require_room
from flintpm.reading.layouts import Layout
from flintpm.reading.tokens import Node, abridged, error_at, nest, split
from flintpm.reading.vocabulary import needs_declaring
from flintpm.rings.symbols import GREEK, NAME_PATTERN

LOOKS_LIKE_LATEX = re.compile(
    r"\\(?:begin|[dtc]?frac|sqrt|left|cdot|p?matrix|over)\b|\A\s*(?:\$|\\[a-zA-Z(])|[\^_]\{"
)

_LETTER = rf"\\(?:var)?(?:{'|'.join(GREEK)})(?![a-zA-Z])|(?=\w)(?:(?={NAME_PATTERN}).)"
_FUNCTIONS = r"(?:arc|a)?(?:sin|cos|tan|cot)h?|sech?|csch?|exp|log|ln|max|min"
_TOKEN = re.compile(
    rf"""(?P<row>\\\\(?:\[[0-9.]+[a-z]{{2}}\])?|\\cr\b)
    |(?P<blank>\s+|[$~]|%[^\n]*|\\[,;:!\ ()\[\]]|\\(?:left|right)\.
        |\\(?:begin|end)\{{(?:equation|displaymath)\*?\}}
        |\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|hline|medskip|noalign)(?![a-zA-Z]))
    |(?P<plain>\\p?matrix\s*\{{)
    |(?P<over>\\over(?![a-zA-Z]))
    |(?P<begin>\\ifx\\endpmatrix\\undefined\\pmatrix\{{\\else\\begin\{{pmatrix\}}\\fi|\\begin\{{(?:array\}}\s*\{{[^{{}}]*|[pbB]?(?:small)?matrix)\}})
    |(?P<end>\\ifx\\endpmatrix\\undefined\}}\\else\\end\{{pmatrix\}}\\fi|\\end\{{(?:array|[pbB]?(?:small)?matrix)\}})
    |(?P<sqrt>\\sqrt(?![a-zA-Z]))
    |(?P<unit>\\mathrm\{{[ij]\}}|\\[ij]math(?![a-zA-Z]))
    |(?P<function>\\(?:{_FUNCTIONS}|overline|Re|Im)(?![a-zA-Z])|\\(?:operatorname|mathrm)\{{(?:{_FUNCTIONS})\}}|\\operatorname\{{\w+\}})
    |(?P<frac>\\[dtc]?frac(?![a-zA-Z]))
    |(?P<word>\\math(?:it|rm)\{{(?:\\_|\\[a-zA-Z]+\ ?|\w)+\}}|\{{\\it\ (?:\\_|\w)+\}})
    |(?P<name>(?:{_LETTER})(?:_(?:\{{[\w\ ,]+\}}|[^\W_]))?)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eE]|\ E(?=-?[0-9]+\s*(?:&|\\cr)))[-+]?[0-9]+)?)
    |(?P<operator>\\\*|\\(?:cdot|times)(?![a-zA-Z])|[-−+*/^&=,.'(){{}}\[\]])""",
    re.VERBOSE,
)
_EMPTY = re.compile(r"[\s$]*\[\\,\]_\{(?=0 |\d+ \\times 0\})([0-9]{1,15}) \\times ([0-9]{1,15})\}[\s$]*")
# What stands left of an equals sign only names the matrix, as in \hat{G}_{11}(s) = ...
_LABEL = re.compile(
    r"(?:\s|\$|%[^\n]*|\\\[|\\begin\{(?:equation|displaymath)\*?\})*+(?:(?!\\begin|\\p?matrix)[^=&+\n]){1,80}="
)
_SPELLINGS = {"\\*": "*", "\\cdot": "*", "\\times": "*", "−": "-"}


def read_latex(source: str) -> Layout:
    if empty := _EMPTY.fullmatch(source):
        require_room(int(empty[1]), int(empty[2]))
        return Layout([[]] * int(empty[1]), int(empty[2]))
    declared: set[str] = set()
    label = _LABEL.match(source)
    nodes = nest(_scan(source, label.end() if label else 0, declared))
    while nodes and nodes[-1].kind in (",", "."):
        nodes.pop()
    if not nodes:
        raise error_at(source, 0, "the text is empty")
    inner = nodes
    while len(inner) == 1 and inner[0].kind == "group" and not inner[0].is_group("<"):
        inner = inner[0].children
    if not (len(inner) == 1 and inner[0].is_group("<")):
        return Layout([[_rewrite(nodes)]], 1, declared)
    body = inner[0]
    rows = [row for row in split(body.children, ";") if any(n.kind != "group" or n.children for n in row)]
    cells = [[_rewrite(cell) for cell in split(row, "&")] for row in rows]
    for i, row in enumerate(cells):
        if not all(row):
            raise rows[i][0].error(f"row {i + 1} has an empty entry")
    layout = Layout.of(cells, body)
    layout.declared = declared
    return layout


def _scan(source: str, position: int, declared: set[str]) -> Iterator[Node]:
    # For each open brace, whether it is that of plain TeX's \pmatrix.
    braces: list[bool] = []
    letters = set(re.findall(r"\\([a-z]+)", source))
    while position < len(source):
        match = _TOKEN.match(source, position)
        if match is None:
            command = re.compile(r"\\[a-zA-Z]+(\{\w+\})?|.", re.DOTALL).match(source, position)
            text = abridged(command[0] if command else "")
            raise error_at(source, position, f"{text} cannot be read")
        kind, text = match.lastgroup or "", match[0]
        if kind == "plain" or text == "{":
            braces.append(kind == "plain")
            kind = "begin" if kind == "plain" else text
        elif text == "}" and braces and braces.pop():
            kind = "end"
        elif kind == "operator":
            kind = _SPELLINGS.get(text, text)
        elif kind == "number":
            if re.fullmatch(r"(?!1e)[0-9]+e[-+][1-9][0-9]*", text):
                raise error_at(
                    source,
                    position,
                    "this e may mark an exponent or a symbol: write \\cdot 10^{n}, or \\cdot e",
                )
            text = text.replace(" ", "")
        elif kind == "name":
            text = _name(text, letters)
        elif kind == "unit":
            kind, text = "name", "%i"
        elif kind == "function":
            text = re.findall(r"\w+", text.replace("overline", "conjugate"))[-1]
        elif kind == "word":
            spelled = re.sub(
                r"\\([a-zA-Z]+) ?", lambda m: GREEK.get(m[1], m[0]), text[8 if text[0] == "\\" else 5 : -1]
            )
            kind, text = "name", spelled.replace("\\_", "_")
            if not re.fullmatch(NAME_PATTERN, text):
                raise error_at(source, position, f"{abridged(text)} is not a symbol name")
            if match[0].startswith("\\mathit"):
                kind = "symbol" if needs_declaring(text) else kind
                declared.update([text] * (kind == "name"))
        if kind != "blank":
            # An environment nests like a pair of angle brackets, which LaTeX has no other use for here.
            yield Node({"row": ";", "begin": "<", "end": ">"}.get(kind, kind), text, source, position, True)
        position = match.end()


def _name(text: str, commands: set[str]) -> str:
    """``a_{12}`` is a12, and ``k_p`` is k_p. A variant such as varphi is phi, unless both occur."""
    letter, _, subscript = text.lstrip("\\").partition("_")
    letter = letter if letter.removeprefix("var") in commands else letter.removeprefix("var")
    subscript = re.sub(r"[{} ]", "", subscript).replace(",", "_")
    return letter + (subscript if not subscript or subscript[0].isdigit() else f"_{subscript}")


def _rewrite(nodes: list[Node]) -> list[Node]:
    """Turn braces, fractions, roots and functions into parentheses."""
    if len(halves := split(nodes, "over")) == 2:
        over = next(node for node in nodes if node.kind == "over")
        top, bottom = (over.like("group", "(", _rewrite(half)) for half in halves)
        return [top, over.like("/", "/"), bottom]
    pending, result = nodes[::-1], []

    def argument(command: Node) -> Node:
        if not pending or pending[-1].kind not in ("group", "name", "symbol", "number"):
            raise command.error(f"an argument of {command.text} is missing")
        node = pending.pop()
        if node.kind == "number" and len(node.text) > 1:
            # Without braces, a command takes one digit.
            if not node.text.isdigit():
                raise node.error(f"the argument of {command.text} needs braces")
            pending.append(node.like("number", node.text[1:]))
            node = node.like("number", node.text[0])
        return node.like("group", "(", _rewrite(node.children) if node.kind == "group" else [node])

    def fraction(command: Node) -> Node:
        return command.like("group", "(", [argument(command), command.like("/", "/"), argument(command)])

    def root(command: Node) -> Node:
        order = argument(command) if pending and pending[-1].is_group("[") else command.like("number", "2")
        exponent = command.like("group", "(", [command.like("number", "1"), command.like("/", "/"), order])
        return command.like("group", "(", [argument(command), command.like("^", "^"), exponent])

    def application(function: Node) -> Node:
        """Without brackets, the argument is a number or a fraction, a letter, or one of each."""
        power = [pending.pop(), argument(function)] if pending and pending[-1].kind == "^" else []
        name = function.like("name", function.text)
        if power and [node.text for node in power[1].children] == ["-", "1"]:
            name.text, power = f"arc{name.text}", []
        if pending and pending[-1].kind == "group":
            group = argument(function)
            while len(group.children) == 1 and group.children[0].is_group("("):
                group = group.children[0]
        else:
            group = function.like("group", "(")
            if pending and pending[-1].kind in ("number", "frac"):
                group.children.append(
                    fraction(pending.pop()) if pending[-1].kind == "frac" else pending.pop()
                )
            if pending and pending[-1].kind == "name":
                group.children.append(pending.pop())
            if not group.children or (
                pending and pending[-1].kind in ("name", "number", "frac", "sqrt", "group", "^", "/")
            ):
                raise function.error(
                    f"it is not clear where the argument of {function.text} ends: add brackets"
                )
        group.spaced = False
        return function.like("group", "(", [name, group, *power])

    while pending:
        node = pending.pop()
        if node.kind in ("frac", "sqrt", "function"):
            result.append({"frac": fraction, "sqrt": root, "function": application}[node.kind](node))
        elif node.kind == "^":
            result += [node, argument(node)]
        elif node.is_group("<"):
            raise node.error("a matrix cannot be part of an expression")
        elif node.kind == "group":
            node.children = _rewrite(node.children)
            if node.children or node.text != "{":
                group = node.like("group", "(", node.children)
                # f(s) is a call unless f also stands alone, as in any other text.
                group.spaced = node.text != "(" or node.source.endswith((" ", " \\left"), 0, node.offset)
                result.append(group)
        else:
            result.append(node)
    return result
