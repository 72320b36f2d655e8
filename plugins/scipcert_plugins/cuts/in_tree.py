"""SCIP's own separators below the root. Each cut costs a proof, and one that fails costs a search.

So they work only in a tree that is large or whose bound does not move, and only while their cuts stay few.
"""

from collections.abc import Collection

from ..parameters import Settings
from ..recorder import Recorder
from ..trace import ROOT, Child

_STEP, _LARGE_TREE = 100, 3000  # branchings
_FIRST_CUTS, _CUTS_PER_BRANCHING = 300, 0.1
_FREQUENCY = 10  # in levels of the tree, as is SCIP's default
_SEPARATORS = {
    "c-mir": ("aggregation", "cmir"),
    "flow-cover": ("aggregation", "flowcover"),
    "knapsack-cover": ("aggregation", "knapsackcover"),
    "zero-half": ("zerohalf",),
    "implied-bound": ("impliedbounds",),
}


def separate_in_tree(recorder: Recorder, failing: Collection[str], settings: Settings) -> None:
    """`failing` are the families to leave out, and may grow. A user's frequency counts from the first branching on."""
    instance, branchings, lines, root = recorder.instance, 0, 0, 0.0
    names = {family: [f"separating/{name}/freq" for name in names] for family, names in _SEPARATORS.items()}
    chosen = {n: settings[n] for some in names.values() for n in some if settings.get(n, _FREQUENCY) != _FREQUENCY}

    def count(number: int, children: list[Child]) -> None:
        nonlocal branchings, lines, root
        if number == ROOT:
            branchings, lines, root = 0, len(instance.lines), instance.model.getDualbound()
            instance.configure(chosen)
        branchings += 1
        if not branchings % _STEP:
            needed = branchings >= _LARGE_TREE or instance.model.getDualbound() <= root + 1e-9
            affordable = len(instance.lines) - lines < _FIRST_CUTS + _CUTS_PER_BRANCHING * branchings
            on = {name for family, some in names.items() if family not in failing for name in some}
            every = (name for some in names.values() for name in some)
            instance.configure({n: _FREQUENCY if needed and affordable and n in on else -1 for n in every}, chosen)

    recorder.listen(count)
