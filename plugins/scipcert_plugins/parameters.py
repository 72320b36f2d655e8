"""SCIP's parameters: those that certification needs, and the user's own."""

from collections.abc import Mapping
from typing import Any

import pyscipopt

from scipcert_checker.errors import InputError

from .native.library import silent_errors

Settings = Mapping[str, bool | int | float | str]

REQUIRED: Settings = {
    # SCIP must work on the very rows and variables that it is given,
    "presolving/maxrounds": 0,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "misc/scaleobj": False,
    "constraints/linear/rangedrowartcons": False,
    "constraints/components/propfreq": -1,
    "separating/rapidlearning/freq": -1,
    "conflict/enable": False,
    "reoptimization/enable": False,
    # discard solutions for no reason but symmetry and the objective,
    "propagating/dualfix/freq": -1,
    "propagating/genvbounds/freq": -1,
    "propagating/obbt/freq": -1,
    # and keep one order of each orbitope's columns throughout the tree.
    "propagating/symmetry/orbitopalreduction/columnordering": 0,
    "misc/catchctrlc": False,
}

PREFERRED: Settings = {
    # What these find costs more to prove than it saves.
    "constraints/linear/rangedrowpropagation": False,
    "branching/relpscost/probingbounds": False,
}

# SCIP's basis is of use only as long as its bounds are ours.
FOR_LINEAR_PROGRAMS: Settings = {"propagating/maxroundsroot": 0}


def is_for_separation(name: str) -> bool:
    return name.startswith(("separating/", "cutselection/")) or name.endswith("/sepafreq")


def typed(model: Any, settings: Settings) -> dict[str, bool | int | float | str]:
    """Check the names against a `pyscipopt.Model`, and convert text to each parameter's type."""
    result: dict[str, bool | int | float | str] = {}
    for name, value in settings.items():
        try:
            kind = type(model.getParam(name))
        except (LookupError, ValueError):
            raise InputError(f"SCIP has no parameter '{name}'") from None
        text = str(value).strip()
        try:
            if kind is bool:
                result[name] = {"true": True, "1": True, "false": False, "0": False}[text.lower()]
            else:
                result[name] = kind(text.strip('"'))
            with silent_errors:
                model.setParam(name, result[name])
        except (LookupError, ValueError, OverflowError, TypeError):
            raise InputError(f"'{text}' is not a valid value of the parameter '{name}'") from None
    return result


def certifiable(settings: Settings) -> Settings:
    """Return the user's settings with their types, unless one of them would make SCIP's run impossible to follow."""
    settings = typed(pyscipopt.Model(), settings)
    for name, value in settings.items():
        if name in REQUIRED and value != REQUIRED[name]:
            raise InputError(f"the parameter '{name}' must stay at {REQUIRED[name]} for SCIP's run to be certified")
    return settings
