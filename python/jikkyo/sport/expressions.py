"""The expressions and assignments of a rules file.

They look like Python and are parsed by its parser, but nothing is ever evaluated by it: each of
the few permitted forms becomes a closure over the state's values, and is checked for type.
"""

import ast
import difflib
import operator
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Value = int | str
Function = Callable[[Sequence[Value]], Any]

MAX_LENGTH = 500  # characters in one expression
MAX_SIZE = 5000  # operations, once derived values and procedures are written out
MAX_DEPTH = 100  # of the same, each inside another

_ARITHMETIC: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}


class ExpressionError(ValueError):
    """A mistake in an expression. The reader of the rules adds the file and the line."""


@dataclass(frozen=True)
class Expression:
    evaluate: Function
    names: frozenset[str] | None = None  # the named values it may take; None for a number
    reads: frozenset[str] = frozenset()  # the state variables it depends on
    size: int = 1
    depth: int = 1


Scope = Mapping[str, Expression]


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a misspelt name."""
    choices = sorted(known)
    if close := difflib.get_close_matches(name, choices, n=1):
        return f"unknown {kind} '{name}'; did you mean '{close[0]}'?"
    return f"unknown {kind} '{name}'; use one of: {', '.join(choices) or '(none is defined)'}"


def check_limits(size: int, depth: int) -> None:
    if size > MAX_SIZE:
        raise ExpressionError(f"this needs over {MAX_SIZE} operations; simplify it")
    if depth > MAX_DEPTH:
        raise ExpressionError(f"this is nested over {MAX_DEPTH} deep; simplify it")


def constant(value: Value) -> Expression:
    return Expression(lambda _: value, frozenset([value]) if isinstance(value, str) else None)


def parse_expression(text: str, scope: Scope) -> Expression:
    statement = _parse(text)
    if not isinstance(statement, ast.Expr):
        raise ExpressionError(f"'{text}' is not an expression; compare with ==")
    return _compile(statement.value, scope)


def parse_condition(text: str, scope: Scope) -> Expression:
    return _number(parse_expression(text, scope), text)


def parse_assignment(text: str, scope: Scope) -> tuple[str, Expression]:
    """`name = expression`, `name += expression` or `name -= expression`."""
    match _parse(text):
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            return name, _compile(value, scope)
        case ast.AugAssign(target=ast.Name(id=name) as target, op=op, value=value):
            return name, _compile(ast.BinOp(target, op, value), scope)
    raise ExpressionError(f"'{text}' is not an assignment such as 'outs += 1'")


def _parse(text: str) -> ast.stmt:
    if len(text) > MAX_LENGTH:
        raise ExpressionError(f"an expression has over {MAX_LENGTH} characters; use 'derived'")
    try:
        with warnings.catch_warnings(action="ignore"):  # they are about Python, not about rules
            (statement,) = ast.parse(" ".join(text.split())).body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        # A typographic dash or quote looks right, so the parser's own words must name it.
        cause = str(error.args[0]) if error.args else ""
        detail = f": {cause}" if cause.startswith("invalid character") else ""
        raise ExpressionError(f"cannot read the expression '{text}'{detail}") from None
    check_limits(1, _depth(statement))
    return statement


def _depth(tree: ast.AST) -> int:
    depth, level = 0, [tree]
    while level := [child for node in level for child in ast.iter_child_nodes(node)]:
        depth += 1
    return depth


def _compile(node: ast.expr, scope: Scope) -> Expression:
    def numbers(*nodes: ast.expr) -> list[Expression]:
        return [_number(_compile(n, scope), ast.unparse(n)) for n in nodes]

    match node:
        case ast.Constant(value=int(value)):
            return constant(int(value))
        case ast.Name(id=name) | ast.Constant(value=str(name)):
            if name not in scope:
                raise ExpressionError(unknown("name", name, scope))
            return scope[name]
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return _apply(operator.not_, numbers(operand))
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return _apply(operator.neg, numbers(operand))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
            if isinstance(op, ast.FloorDiv | ast.Mod) and not _is_divisor(right):
                raise ExpressionError(f"in '{ast.unparse(node)}', divide by a number above 0")
            return _apply(_ARITHMETIC[type(op)], numbers(left, right))
        case ast.BoolOp(op=op, values=values):
            return _connect(numbers(*values), decisive=isinstance(op, ast.Or))
        case ast.Compare(ops=ops) if all(type(op) in _COMPARISONS for op in ops):
            return _comparison(node, scope)
        case ast.IfExp(test=test, body=body, orelse=orelse):
            return _choice(numbers(test)[0], _compile(body, scope), _compile(orelse, scope))
        case ast.Call(func=ast.Name(id="abs"), args=[argument], keywords=[]):
            return _apply(abs, numbers(argument))
        case ast.Call(func=ast.Name(id="min" | "max" as name), args=[a, b], keywords=[]):
            return _apply(min if name == "min" else max, numbers(a, b))
    raise ExpressionError(
        f"'{ast.unparse(node)}' is not allowed; use whole numbers, names, + - * // %, comparisons, "
        "and, or, not, 'a if c else b', min(a, b), max(a, b) and abs(a)"
    )


def _is_divisor(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, int) and node.value > 0


def _number(expression: Expression, text: str) -> Expression:
    if expression.names is not None:
        raise ExpressionError(f"'{text}' is a named value, not a number; compare it with ==")
    return expression


def _comparison(node: ast.Compare, scope: Scope) -> Expression:
    sides = [_compile(side, scope) for side in (node.left, *node.comparators)]
    tests = []
    for op, left, right in zip(node.ops, sides, sides[1:], strict=False):
        if left.names is not None or right.names is not None:
            if not (left.names and right.names and left.names & right.names):
                raise ExpressionError(f"the sides of '{ast.unparse(node)}' can never be equal")
            if not isinstance(op, ast.Eq | ast.NotEq):
                raise ExpressionError(f"in '{ast.unparse(node)}', named values have no order")
        tests.append(_apply(_COMPARISONS[type(op)], [left, right]))
    return tests[0] if len(tests) == 1 else _connect(tests, decisive=False)


def _choice(test: Expression, first: Expression, second: Expression) -> Expression:
    if (first.names is None) != (second.names is None):
        raise ExpressionError("one side of 'if … else' is a number and the other a named value")
    names = first.names and first.names | (second.names or frozenset())
    holds, yes, no = test.evaluate, first.evaluate, second.evaluate
    return _joined(lambda state: (yes if holds(state) else no)(state), [test, first, second], names)


def _connect(parts: Sequence[Expression], *, decisive: bool) -> Expression:
    """`or` stops at the first part that is true, and `and` at the first that is false."""
    functions = [part.evaluate for part in parts]

    def evaluate(state: Sequence[Value]) -> bool:
        for function in functions:
            if bool(function(state)) is decisive:
                return decisive
        return not decisive

    return _joined(evaluate, parts)


def _apply(function: Callable[..., Any], parts: Sequence[Expression]) -> Expression:
    """A function of one part or two."""
    left, right = parts[0].evaluate, parts[-1].evaluate
    if len(parts) == 1:
        return _joined(lambda state: function(left(state)), parts)
    return _joined(lambda state: function(left(state), right(state)), parts)


def _joined(
    evaluate: Function, parts: Sequence[Expression], names: frozenset[str] | None = None
) -> Expression:
    size, depth = 1 + sum(part.size for part in parts), 1 + max(part.depth for part in parts)
    check_limits(size, depth)
    reads = frozenset[str]().union(*(part.reads for part in parts))
    return Expression(evaluate, names, reads, size, depth)
