"""The branching tree, spelled out depth first. Only the path to the current node is kept."""

from dataclasses import dataclass

from .errors import ProofRejected
from .rows import Row, variable_of


@dataclass(slots=True)
class _Parent:
    sigma_length: int
    sibling: Row | None  # the other child, unless it has been visited


class Tree:
    """Every node has two children, a row and its negation, or none. That gives (T1), (T2) and (T3)."""

    def __init__(self) -> None:
        self.sigma: list[int] = []
        self.listed: set[int] = set()
        self.has_children = False
        self.unvisited: Row | None = None
        self.ordered = False  # some node's sigma is not empty
        self.sealed = False  # a step has relied on a node being a leaf
        self._root_length: int | None = None
        self._path: list[_Parent] = []

    @property
    def depth(self) -> int:
        return len(self._path)

    def extend(self, literal: int) -> None:
        """Append to the current node's sigma. Children start from their parent's list, which gives (T5)."""
        self._require_open_leaf()
        if variable_of(literal) in self.listed:
            raise ProofRejected("sigma-repeated", "a variable appears twice in sigma (T4)")
        self.sigma.append(literal)
        self.listed.add(variable_of(literal))
        self.ordered = True

    def descend(self, child: Row, sibling: Row) -> None:
        """Split the current node and enter `child`, or enter the one child that is still unvisited."""
        if child == self.unvisited:
            self._path.append(_Parent(len(self.sigma), None))
        else:
            self._require_open_leaf()
            if not self.listed.issuperset(child.terms):
                raise ProofRejected("branch-not-in-sigma", "a variable of the branching is not in sigma (T7)")
            if self._root_length is None:
                self._root_length = len(self.sigma)
            self._path.append(_Parent(len(self.sigma), sibling))
        self.has_children, self.unvisited = False, None

    def ascend(self, refuted: bool) -> None:
        """Leave a child: for its unvisited sibling if it was refuted, and else for its parent."""
        parent = self._path.pop()
        self._truncate(parent.sigma_length)
        self.has_children = not refuted or parent.sibling is None
        self.unvisited = None if refuted else parent.sibling

    def return_to_root(self) -> None:
        """Forget where in the tree the remaining points lie."""
        if self._root_length is not None:
            self._truncate(self._root_length)
            self.has_children, self.unvisited = True, None

    def _truncate(self, length: int) -> None:
        self.listed.difference_update(map(variable_of, self.sigma[length:]))
        del self.sigma[length:]

    def _require_open_leaf(self) -> None:
        if self.has_children:
            raise ProofRejected("node-has-children", "the current node has its children already (T1, T5)")
        if self.sealed:
            raise ProofRejected("tree-sealed", "the tree cannot grow after redundance has relied on its leaves")
