"""The proof container: a header, then compressed frames of steps. Decoding takes bounded memory."""

import os
import zlib
from collections.abc import Iterator
from typing import Any

import msgpack
from gmpy2 import mpq

from .errors import ProofFormatError
from .model import Number, simplest

MAGIC = "scipcert"
VERSION = 1
PLAIN, PART = 0, 1
BIG_INTEGER, FRACTION = 1, 2

MAX_FRAME_BYTES = 32 << 20
MAX_FRAME_ITEMS = 4 << 20
MAX_NUMBER_BYTES = 64 << 10
_SMALL_FRAME_BYTES = 1 << 20
_DAMAGE = (ValueError, msgpack.UnpackException, zlib.error)


def frames(path: str | os.PathLike[str]) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the compressed body of each frame."""
    try:
        with open(path, "rb") as file:
            reader = msgpack.Unpacker(file, max_buffer_size=2 * MAX_FRAME_BYTES, max_array_len=2, max_map_len=0)
            _check_header(next(reader, None))
            end = reader.tell()
            for frame in reader:
                if type(frame) is not list or list(map(type, frame)) != [int, bytes] or frame[0] not in (PLAIN, PART):
                    raise ProofFormatError(f"the item at byte {end} is not a frame")
                end = reader.tell()
                yield frame[0], frame[1]
            if end != file.tell():
                raise ProofFormatError(f"the file is cut short after byte {end}")
    except OSError as error:
        raise ProofFormatError(error.strerror or "cannot be read") from None
    except _DAMAGE:
        raise ProofFormatError("the file is damaged or is not a scipcert proof") from None


def _check_header(header: Any) -> None:
    if type(header) is not list or list(map(type, header)) != [str, int] or header[0] != MAGIC:
        raise ProofFormatError("not a scipcert proof")
    if header[1] != VERSION:
        raise ProofFormatError(f"format version {header[1]} is unknown; this checker reads version {VERSION}")


def decode(body: bytes) -> tuple[Any, ...]:
    """Return the steps in a frame's body."""
    try:
        inflater = zlib.decompressobj()
        data = inflater.decompress(body, MAX_FRAME_BYTES)
        if not inflater.eof or inflater.unused_data:
            raise ProofFormatError(f"a frame is damaged or inflates to more than {MAX_FRAME_BYTES} bytes")
        # A dry run allocates nothing, so an array cannot claim more items than the frame holds.
        dry = msgpack.Unpacker(max_buffer_size=MAX_FRAME_BYTES)
        dry.feed(data)
        dry.skip()
        steps = msgpack.unpackb(
            data,
            use_list=False,
            ext_hook=_number,
            list_hook=_ItemBudget() if len(data) > _SMALL_FRAME_BYTES else None,
            max_array_len=MAX_FRAME_ITEMS,
            max_map_len=0,
            max_ext_len=MAX_NUMBER_BYTES,
        )
    except _DAMAGE:
        raise ProofFormatError("a frame is damaged, or nests too deeply, or holds too large an item") from None
    if type(steps) is not tuple:
        raise ProofFormatError("a frame is not an array of steps")
    return steps


class _ItemBudget:
    """Counts the items of a large frame while it is decoded."""

    left = MAX_FRAME_ITEMS

    def __call__(self, items: tuple[Any, ...]) -> tuple[Any, ...]:
        self.left -= len(items)
        if self.left < 0:
            raise ProofFormatError(f"a frame holds more than {MAX_FRAME_ITEMS} items")
        return items


def _number(code: int, data: bytes) -> Number:
    if code == BIG_INTEGER:
        return int.from_bytes(data, signed=True)
    if code != FRACTION:
        raise ProofFormatError(f"extension type {code} is unknown")
    split = 2 + int.from_bytes(data[:2])
    denominator = int.from_bytes(data[split:])
    if not denominator:
        raise ProofFormatError("a fraction has no denominator")
    return simplest(mpq(int.from_bytes(data[2:split], signed=True), denominator))
