"""Which technique a row of SCIP's LP comes from, as far as its name tells."""

import re

TIGHTENED_ROW = "tightened-row"
_FAMILIES = (
    (b"(obj)?cmir", "c-mir"),
    (b"(obj)?flowcover", "flow-cover"),
    (b"(obj)?lci|.*(mcseq|ewseq|mcsup|lci)", "knapsack-cover"),
    (b"(gom|scg)[0-9]", "gomory"),
    (b"clique[0-9]", "clique"),
    (b"implbd", "implied-bound"),
    (b"zerohalf", "zero-half"),
    (b"mcf", "network"),
    (b"mix", "mixing"),
    (b"oddcycle", "odd-cycle"),
    (b"cf[0-9]|dualproof", "conflict-row"),
)
_PATTERN = re.compile(b"|".join(b"(?P<f%d>%s)" % (k, pattern) for k, (pattern, _) in enumerate(_FAMILIES)))


def family_of(name: bytes) -> str:
    """What no separator made is from presolving."""
    found = _PATTERN.match(name)
    return _FAMILIES[int(found.lastgroup[1:])][1] if found and found.lastgroup else TIGHTENED_ROW
