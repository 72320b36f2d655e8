"""Work limits that do not split an orbit: tasks that cost the same are all done, or none of them."""

from collections import Counter
from collections.abc import Mapping


def affordable(costs: Mapping[int, int], budget: int) -> list[int]:
    """Return the cheapest tasks that the budget pays for, in their given order."""
    for cost, count in sorted(Counter(costs.values()).items()):
        budget -= cost * count
        if budget < 0:
            return [task for task in costs if costs[task] < cost]
    return list(costs)
