"""Stage 4, elaborate. In: the `Record` of SCIP's run. Out: a `Closure`, with exact steps for the claims that matter."""

from .bounds import better, elaborate
from .closing import FINISHED, exact_value
from .open_nodes import bound_by_lp, elaborate_part, enclosure

__all__ = ["FINISHED", "better", "bound_by_lp", "elaborate", "elaborate_part", "enclosure", "exact_value"]
