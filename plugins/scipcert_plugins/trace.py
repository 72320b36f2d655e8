"""The record of a SCIP run: msgpack records, streamed to a file and read back as a tree."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import IO, Any, NamedTuple

import msgpack
import numpy as np

from .native.lp import BASIC, Indices, Multipliers, Statuses

Cause = int | str | None
"""The line that a bound was inferred from, the name of a symmetry method, or None if SCIP does not say."""

Claim = tuple[int, float, Cause]
"""SCIP holds that a literal is at most this value."""

PackedMultipliers = tuple[float, bytes, bytes]
Child = tuple[int, list[tuple[int, float]]]

_NODE, _CLAIMS, _NOTE, _CUT = range(4)
ROOT = 1


class SplitCut(NamedTuple):
    """A cut that holds both below and above a split. Rows are variables, integer coefficients and a lower side.

    The value of each set of multipliers is that of the split's side. The cut has `1 / unit`.
    """

    line: int
    family: str
    row: tuple[Sequence[int], Sequence[int], int]
    unit: float
    split: tuple[Sequence[int], Sequence[int], int]
    below: PackedMultipliers
    above: PackedMultipliers


@dataclass(slots=True)
class Node:
    """A node of SCIP's tree. One that was pruned before SCIP got to it is empty."""

    claims: list[Claim] = field(default_factory=list)
    duals: tuple[PackedMultipliers, ...] = ()
    children: tuple[Child, ...] = ()  # each child's number and branching bounds
    cuts: tuple[tuple[int, SplitCut], ...] = ()  # each after so many claims
    notes: dict[str, Any] | None = None


def pack(duals: Multipliers) -> PackedMultipliers:
    return duals.value, duals.rows.astype(np.int32).tobytes(), duals.weights.tobytes()


def unpack(packed: PackedMultipliers) -> Multipliers:
    return Multipliers(packed[0], np.frombuffer(packed[1], np.int32).astype(np.intp), np.frombuffer(packed[2]))


def pack_basis(variables: Indices, columns: Statuses, lines: Indices, rows: Statuses) -> list[list[int]]:
    return [part.tolist() for part in (variables, columns, lines, rows)]


def unpack_basis(packed: Sequence[Sequence[int]], width: int, height: int) -> tuple[Statuses, Statuses]:
    """Return the status of each variable and of each line. A line that SCIP left out of its LP is basic."""
    columns, rows = np.zeros(width, np.intc), np.full(height, BASIC, np.intc)
    columns[list(packed[0])], rows[list(packed[2])] = packed[1], packed[3]
    return columns, rows


class TraceWriter:
    def __init__(self, file: IO[bytes]) -> None:
        self._write, self._pack = file.write, msgpack.Packer().pack

    def node(self, number: int, claims: list[Claim], duals: list[PackedMultipliers], children: list[Child]) -> None:
        self._write(self._pack((_NODE, number, claims, duals, children)))

    def claims(self, number: int, claims: list[Claim]) -> None:
        """Record bounds that SCIP holds for a node's whole subtree, found before or after that node's own record."""
        self._write(self._pack((_CLAIMS, number, claims)))

    def cut(self, number: int, cut: SplitCut) -> None:
        self._write(self._pack((_CUT, number, *cut)))

    def note(self, number: int, key: str, value: Any) -> None:
        self._write(self._pack((_NOTE, number, key, value)))


def read_trace(file: IO[bytes]) -> dict[int, Node]:
    nodes: dict[int, Node] = {}
    file.seek(0)
    for kind, number, *content in msgpack.Unpacker(file, use_list=False, max_buffer_size=0):
        node = nodes.get(number) or nodes.setdefault(number, Node())
        if kind == _NOTE:
            node.notes = (node.notes or {}) | {content[0]: content[1]}
        elif kind == _CUT:
            node.cuts += ((len(node.claims), SplitCut(*content)),)
        else:
            node.claims += content[0]
        if kind == _NODE:
            node.duals, node.children = content[1:]
    return nodes
