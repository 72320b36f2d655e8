"""Signed permutations that map the core onto itself. Each is checked once, and products need no check."""

from collections.abc import Hashable
from typing import Any

from .. import fields
from ..errors import ProofRejected
from ..model import Number
from ..rows import Clause, Row, variable_of
from ..state import State, Symmetry


def symmetry(state: State, identifier: Any, variables: Any, images: Any, offsets: Any) -> None:
    state.require_no_deletion()
    moved = fields.variables(variables, state.dimension)
    if sorted(map(variable_of, fields.wholes(images))) != sorted(moved):
        raise ProofRejected("not-permutation", "the images are not a permutation of the variables")
    shifts = [0] * len(moved) if offsets is None else list(map(fields.number, fields.array(offsets, len(moved))))
    mapping: Symmetry = {}
    for j, image, shift in zip(moved, images, shifts):
        mapping[j], mapping[~j] = (image, shift), (~image, -shift)
    _check_variables(state, mapping)
    terms, constant = image_of(state.objective, mapping)
    if constant or any(a != state.objective.get(j, 0) for j, a in terms.items()):
        raise ProofRejected("symmetry-objective", "the permutation changes the objective")
    if state.core_keys is None:
        state.core_keys = {clause_key(state.clause(i)) for i in state.identifiers() - state.derived}
    for i in state.touching(moved) - state.derived:
        if clause_key(tuple(_row_image(row, mapping) for row in state.clause(i))) not in state.core_keys:
            raise ProofRejected("symmetry-row", f"the image of {state.label(i)} is not in the core")
    _define(state, identifier, mapping)


def product(state: State, identifier: Any, word: Any) -> None:
    factors = factors_of(state, word)
    _define(state, identifier, {s: follow(factors, s) for s in set().union(*factors)})


def factors_of(state: State, word: Any) -> list[Symmetry]:
    """Look up the letters of a word. A negative letter stands for an inverse."""
    factors: dict[int, Symmetry] = {}
    for letter in set(fields.wholes(word)):  # each inverse is built once, however long the word is
        mapping = state.symmetries.get(abs(letter))
        if mapping is None:
            raise ProofRejected("unknown-symmetry", "a symmetry is undefined, out of scope, or older than the core")
        factors[letter] = mapping if letter > 0 else {t: (s, -shift) for s, (t, shift) in mapping.items()}
    return [factors[letter] for letter in word]


def follow(factors: list[Symmetry], literal: int) -> tuple[int, Number]:
    """Return what the product of the factors puts at a literal."""
    total: Number = 0
    for mapping in factors:
        if literal in mapping:
            literal, shift = mapping[literal]
            total += shift
    return literal, total


def clause_key(clause: Clause) -> Hashable:
    return frozenset(row.key() for row in clause)


def _check_variables(state: State, mapping: Symmetry) -> None:
    for s, (t, shift) in mapping.items():
        integer = state.integer[variable_of(s)]
        if integer != state.integer[variable_of(t)] or (integer and shift.denominator != 1):
            raise ProofRejected("symmetry-integrality", f"the permutation changes the integrality of {state.name(s)}")
        bound = state.core_bound[t]
        if state.core_bound[s] != (None if bound is None else bound + shift):
            raise ProofRejected("symmetry-bound", f"the permutation changes a bound of {state.name(s)}")


def image_of(terms: dict[int, Any], mapping: Symmetry) -> tuple[dict[int, Any], Number]:
    image = {}
    constant: Number = 0
    for j, a in terms.items():
        t, shift = mapping.get(j) or (j, 0)
        image[t if t >= 0 else ~t] = a if t >= 0 else -a
        if shift:
            constant += a * shift
    return image, constant


def _row_image(row: Row, mapping: Symmetry) -> Row:
    terms, constant = image_of(row.terms, mapping)
    return Row(terms, row.side - constant, row.strict)


def _define(state: State, identifier: Any, mapping: Symmetry) -> None:
    if fields.identifier(identifier) in state.symmetries:
        raise ProofRejected("id-in-use", f"symmetry {identifier} exists already")
    state.symmetries[identifier] = mapping
    if state.scopes:
        state.scopes[-1].symmetries.append(identifier)
