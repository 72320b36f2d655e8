"""SCIP's nodes and their bound changes, read in bulk."""

import struct
from collections.abc import Iterator

from .library import Cell, lib, raw, read

# SCIP_BoundChg: the new bound, the constraint or propagator that inferred it, the variable, and the bit fields.
_CHANGE = struct.Struct("d16xP16xPI4x")
BRANCHING = 0


def count_changes(node: int) -> int:
    return int(lib.domchgGetNBoundchgs(lib.nodeGetDomchg(node)))


def changes(node: int, start: int = 0) -> Iterator[tuple[float, int, int, int]]:
    """Yield (bound, reason, variable, flags). `flags & 3` is the kind of change, and `flags & 4` marks an upper bound."""
    domain = lib.nodeGetDomchg(node)
    count = lib.domchgGetNBoundchgs(domain) - start
    return _CHANGE.iter_unpack(raw(lib.domchgGetBoundchg(domain, start), count * _CHANGE.size) if count > 0 else b"")


_nodes, _count = Cell("p"), Cell("i")


def children(scip: int) -> list[int]:
    lib.getChildren(scip, _nodes.at, _count.at)
    return read(_nodes.value, _count.value)
