"""Sparse affine maps, and what has to be shown about the image of a point under them."""

from collections.abc import Mapping
from typing import Any

from .. import fields
from ..errors import ProofRejected
from ..linear import follows, integral
from ..model import Number
from ..rows import Clause, Row, add_to, bound_row, canonical, negated
from ..state import State
from .symmetry import clause_key

Affine = tuple[dict[int, Number], Number]
Subproofs = dict[tuple[int, int], Any]

ROW, BOUND, OBJECTIVE, NOT_LOWER, NOT_HIGHER, NEW = range(6)
"""What a subproof is about. Its key is an identifier, a literal, 0, a literal, a literal and 0."""


def read_subproofs(entries: Any) -> Subproofs:
    subproofs: Subproofs = {}
    for entry in fields.array(entries):
        kind, key, hint = fields.array(entry, 3)
        if not ROW <= fields.whole(kind) <= NEW:
            raise ProofRejected("malformed", "a subproof is of an unknown kind")
        if (kind, fields.whole(key)) in subproofs:
            raise ProofRejected("repeated", "a condition has two subproofs")
        subproofs[kind, key] = hint
    return subproofs


class Witness:
    """Sets each moved variable to an affine function of the point, and keeps integers integral."""

    def __init__(self, state: State, entries: Any, subproofs: Subproofs) -> None:
        self.state, self.subproofs = state, subproofs
        entries = [fields.array(entry, 4) for entry in fields.array(entries)]
        fields.variables(tuple(entry[0] for entry in entries), state.dimension)
        self.moved: dict[int, Affine] = {}
        for j, variables, coefficients, constant in entries:
            terms = fields.terms(variables, coefficients, state.dimension)
            self.moved[j] = terms, fields.number(constant)
            if state.integer[j] and not (integral(state, terms) and constant.denominator == 1):
                raise ProofRejected("witness-integrality", f"the witness can make {state.name(j)} fractional")

    def change(self, terms: Mapping[int, Number]) -> Affine:
        """Return a linear form's value at the image less its value at the point."""
        total: dict[int, Number] = {}
        constant: Number = 0
        for j in self.moved.keys() & terms.keys():
            add_to(total, self.moved[j][0], terms[j])
            add_to(total, {j: -1}, terms[j])
            constant += terms[j] * self.moved[j][1]
        return total, constant

    def _image(self, row: Row) -> Affine:
        terms, constant = self.change(row.terms)
        add_to(terms, row.terms, 1)
        return terms, row.side - constant

    def satisfies(self, row: Row, hint: Any) -> bool:
        """Tell whether the hint and the box show that the image satisfies the row."""
        return follows(self.state, *self._image(row), row.strict, hint)

    def keep_constraints(self, identifiers: set[int]) -> None:
        """Show that the image satisfies constraints that the point satisfies."""
        for i in sorted(identifiers):
            clause, hint = self.state.clause(i), self.subproofs.get((ROW, i))
            if len(clause) > 1:
                kept = hint is not None and self._satisfies_clause(clause, hint)
            elif hint is None:
                terms, constant = self.change(clause[0].terms)
                kept = follows(self.state, terms, -constant, False, None)
            else:
                kept = self.satisfies(clause[0], hint)
            if not kept:
                raise ProofRejected("witness-row", f"the image may violate {self.state.label(i)}")

    def _satisfies_clause(self, clause: Clause, subproof: Any) -> bool:
        """The subproof names a clause that is the image of this one, or else a position and a hint for that row."""
        if type(subproof) is int:
            image = tuple(canonical(*self._image(row), row.strict, self.state.integer) for row in clause)
            return clause_key(image) == clause_key(self.state.clause(fields.identifier(subproof)))
        index, hint = fields.array(subproof, 2)
        return 0 <= fields.whole(index) < len(clause) and self.satisfies(clause[index], hint)

    def keep_bound(self, literal: int, bound: Number | None) -> None:
        if bound is not None and not self.satisfies(bound_row(literal, bound), self.subproofs.get((BOUND, literal))):
            raise ProofRejected("witness-bound", f"the image may violate a bound of {self.state.name(literal)}")

    def keep_objective(self) -> None:
        terms, constant = self.change(self.state.objective)
        if not follows(self.state, negated(terms), constant, False, self.subproofs.get((OBJECTIVE, 0))):
            raise ProofRejected("witness-objective", "the image may have a worse objective value")
