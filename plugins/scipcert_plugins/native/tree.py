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
    """Yield (bound, reason, variable, flags). `flags & 3` is the kind of change; `flags & 4` means upper."""
    domain = lib.nodeGetDomchg(node)
    count = lib.domchgGetNBoundchgs(domain) - start
    return _CHANGE.iter_unpack(raw(lib.domchgGetBoundchg(domain, start), count * _CHANGE.size) if count > 0 else b"")


def children(scip: int) -> list[int]:
    nodes, count = Cell("p"), Cell("i")
    lib.getChildren(scip, nodes.at, count.at)
    return read(nodes.value, count.value)
