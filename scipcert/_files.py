"""Writing files so that a crash or a full disk never leaves half of one."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from scipcert_checker.errors import InputError

StrPath = str | os.PathLike[str]


@contextlib.contextmanager
def atomic_path(path: StrPath) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which replaces it only if the block ends without an error."""
    target = Path(os.path.realpath(path))
    require_writable(path)
    scratch = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        yield scratch
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


@contextlib.contextmanager
def atomic_output(path: StrPath) -> Iterator[BinaryIO]:
    """Yield a binary file whose content appears at `path` all at once, or not at all."""
    with atomic_path(path) as scratch, open(scratch, "xb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def require_writable(path: StrPath, *inputs: StrPath) -> None:
    """Refuse, before any long work, an output that cannot be written or that would replace an input."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: cannot write: not a regular file")
    if not target.parent.is_dir() or not os.access(target.parent, os.W_OK):
        raise InputError(f"{path}: cannot write: its folder is missing or read-only")
    if any(os.path.realpath(other) == str(target) for other in inputs):
        raise InputError(f"{path}: cannot write: the same file is in use for something else")
