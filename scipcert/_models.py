"""Getting the model that is to be certified, from a file or from a `pyscipopt.Model`."""

import os
from pathlib import Path
from typing import Any

from scipcert_checker.model import Model
from scipcert_checker.readers import read_model

from ._files import StrPath

_COMPRESSED = ".gz", ".bz2", ".xz"


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def stem(path: StrPath) -> str:
    """Return a model file's name without its folder and its endings."""
    name = Path(path)
    return (name.with_suffix("") if name.suffix.lower() in _COMPRESSED else name).stem


def is_converted(source: Any) -> bool:
    """Tell whether the checker cannot read the source itself, so that an MPS file has to stand in for it."""
    from ._formats import needs_scip_reader

    return not is_path(source) or needs_scip_reader(source)


def load(source: Any) -> Model:
    if not is_converted(source):
        return read_model(source)
    from ._formats.from_scip import from_pyscipopt, read_with_scip

    return read_with_scip(source) if is_path(source) else from_pyscipopt(source)
