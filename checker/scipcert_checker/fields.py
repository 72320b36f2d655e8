"""Validation of the fields of a step. Nothing in a proof is used before it has passed through here."""

from typing import Any

from gmpy2 import mpq

from .errors import ProofRejected
from .model import Number
from .rows import Row


def array(value: Any, length: int | None = None) -> tuple[Any, ...]:
    if type(value) is not tuple:
        raise ProofRejected("malformed", "an array was expected")
    if length is not None and len(value) != length:
        raise ProofRejected("malformed", f"an array has {len(value)} items, not {length}")
    return value


def whole(value: Any) -> int:
    if type(value) is not int:
        raise ProofRejected("malformed", "an integer was expected")
    return value


def wholes(values: Any, length: int | None = None) -> tuple[int, ...]:
    if not {int}.issuperset(map(type, array(values, length))):
        raise ProofRejected("malformed", "an array of integers was expected")
    return tuple(values)


def number(value: Any) -> Number:
    if type(value) is not int and type(value) is not mpq:
        raise ProofRejected("malformed", "an exact number was expected")
    return value


def flag(value: Any) -> bool:
    if type(value) is not bool:
        raise ProofRejected("malformed", "true or false was expected")
    return value


def identifier(value: Any) -> int:
    if not 0 < whole(value) < 1 << 63:
        raise ProofRejected("bad-id", "an identifier must lie between 1 and 2^63 - 1")
    return int(value)


def identifiers(values: Any) -> list[int]:
    found = [identifier(value) for value in array(values)]
    if len(set(found)) != len(found):
        raise ProofRejected("repeated", "a constraint is listed twice")
    return found


def literal(value: Any, dimension: int) -> int:
    if not -dimension <= whole(value) < dimension:
        raise ProofRejected("bad-variable", "a literal is out of range")
    return int(value)


def variables(values: Any, dimension: int) -> tuple[int, ...]:
    found = wholes(values)
    if found and (min(found) < 0 or max(found) >= dimension):
        raise ProofRejected("bad-variable", "a variable is out of range")
    if len(set(found)) != len(found):
        raise ProofRejected("repeated", "a variable is listed twice")
    return found


def terms(indices: Any, values: Any, dimension: int) -> dict[int, Number]:
    """Read a sparse vector of exact numbers."""
    return dict(zip(variables(indices, dimension), map(number, array(values, len(indices)))))


def row(value: Any, dimension: int) -> Row:
    """Read a row as it is stated, which need not be canonical."""
    indices, coefficients, side, strict = array(value, 4)
    stated = dict(zip(variables(indices, dimension), wholes(coefficients, len(indices))))
    return Row(stated, number(side), flag(strict))
