"""The problem that SCIP is given: the proof's core after presolving, in the proof's own numbering."""

from dataclasses import dataclass

from scipcert_checker.model import Number
from scipcert_checker.rows import Row


@dataclass(slots=True)
class Problem:
    """Minimise `objective + constant`. A variable that presolving removed is in no row and not in the objective."""

    rows: dict[int, Row]  # every row of the core, by its identifier in the proof, in canonical form
    bound: list[Number | None]  # the core's box, as the checker holds it: bound[s] is the upper bound of literal s
    integer: list[bool]
    objective: dict[int, Number]  # no coefficient is zero
    constant: Number

    def nearest_zero(self, variable: int) -> Number:
        """Return the value that a variable gets when nothing but its bounds constrains it."""
        return min(self.bound[variable] or 0, 0) - min(self.bound[~variable] or 0, 0)
