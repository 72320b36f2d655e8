"""Small random models with a planted group of signed permutations."""

from collections.abc import Callable, Iterator
from random import Random

from scipcert_checker.model import Constraint, Model, Number
from scipcert_checker.rows import variable_of

Generator = dict[int, int]
"""The literal that each moved variable goes to."""

Terms = frozenset[tuple[int, int]]
_MOST_ROWS_IN_ORBIT = 48


def random_model(name: str) -> Model:
    """The name is the seed. Each row comes with all its images, and the objective is the same on each orbit."""
    chance = Random(name)
    count, generators = chance.choice(_GROUPS)(chance)
    if chance.random() < 0.5:
        generators.append(_reflection(chance, count, generators))
    low, high = chance.choice([(0, 1), (0, 1), (-1, 1), (0, 2), (-2, 2), (-3, 3)])
    model = Model([f"x{j}" for j in range(count)], [low] * count, [high] * count, [True] * count)
    model.maximize = True
    rows: list[tuple[Terms, int]] = []
    for _ in range(chance.randint(2, 4)):
        chosen = chance.sample(range(count), chance.randint(2, min(count, 4)))
        terms = frozenset((j, chance.choice((-1, 1, 1)) * chance.randint(1, 9)) for j in chosen)
        orbit = _orbit(terms, generators)
        reach = sum(abs(a) for _, a in terms) * (high - low)
        slack = chance.randint(0, reach * 2 // 3)
        rows += [(image, slack) for image in orbit] if len(orbit) <= _MOST_ROWS_IN_ORBIT else []
    # A row is stated about the middle of the domain, where reflections turn. Rounding its side changes no solution.
    for terms, slack in dict.fromkeys(rows):
        side = (slack + sum(a for _, a in terms) * (low + high)) // 2
        model.constraints.append(Constraint(f"r{len(model.constraints)}", dict(sorted(terms)), None, side))
    _add_objective(chance, model, generators)
    return model


def _add_objective(chance: Random, model: Model, generators: list[Generator]) -> None:
    """A reflected variable can have no cost, so the least slack of the rows is maximised as well."""
    seen: set[int] = set()
    for j in range(len(model.names)):
        if j not in seen:
            orbit = [pair for terms in _orbit(frozenset([(j, chance.randint(1, 5))]), generators) for pair in terms]
            seen.update(k for k, _ in orbit)
            model.objective.update(orbit if len(dict(orbit)) == len(orbit) else ())
    if model.objective and chance.random() < 0.5:
        return
    slack = len(model.names)
    model.names.append("z")
    model.lower.append(-50)
    model.upper.append(50)
    model.integer.append(chance.random() < 0.8)
    model.objective[slack] = chance.randint(1, 9)
    for row in model.constraints:
        row.terms[slack] = 1
    if chance.random() < 0.6:
        _exclude_middle(chance, model, generators, slack)


def _exclude_middle(chance: Random, model: Model, generators: list[Generator], count: int) -> None:
    """Keep a sum and its images away from the middle, which every symmetry fixes, by a binary for each side."""
    terms = frozenset((j, chance.choice((-1, 1)) * chance.randint(1, 4)) for j in chance.sample(range(count), 2))
    orbit = _orbit(terms, generators)
    width = 100
    for k, image in enumerate(orbit if len(orbit) <= 12 else ()):
        middle: Number = sum(a * ((model.lower[j] or 0) + (model.upper[j] or 0)) for j, a in image)
        doubled: dict[int, Number] = {j: 2 * a for j, a in sorted(image)} | {len(model.names): width}
        model.constraints.append(Constraint(f"d{k}", doubled, middle + 2, middle + width - 2))
        model.names.append(f"y{k}")
        model.lower.append(0)
        model.upper.append(1)
        model.integer.append(True)


def _orbit(terms: Terms, generators: list[Generator]) -> list[Terms]:
    """Stops early if the orbit is too large to be used."""
    orbit = [terms]
    for member in orbit:
        for generator in generators:
            image = frozenset((variable_of(t := generator.get(j, j)), a if t >= 0 else -a) for j, a in member)
            if image not in orbit and len(orbit) <= _MOST_ROWS_IN_ORBIT:
                orbit.append(image)
    return orbit


def _swaps(lines: list[list[int]]) -> Iterator[Generator]:
    for k in range(1, len(lines)):
        yield dict(zip(lines[k - 1] + lines[k], lines[k] + lines[k - 1]))


def _matrix(chance: Random, both: bool) -> tuple[int, list[Generator]]:
    height, width = chance.randint(1 + both, 3), chance.randint(2, 4)
    rows = [list(range(i * width, (i + 1) * width)) for i in range(height)]
    return height * width, [*_swaps(list(map(list, zip(*rows)))), *(_swaps(rows) if both else ())]


def _cyclic(chance: Random) -> tuple[int, list[Generator]]:
    count = chance.randint(3, 8)
    signed = chance.random() < 0.6
    images = [~j if signed and chance.random() < 0.4 else j for j in chance.sample(range(count), count)]
    return count, [dict(enumerate(images))]


def _reflection(chance: Random, count: int, generators: list[Generator]) -> Generator:
    """Reflect all variables, one alone, or those that a generator moves to an earlier place."""
    earlier = [j for j, t in generators[0].items() if t < j]
    return {j: ~j for j in chance.choice([range(count), [0], earlier])}


_GROUPS: list[Callable[[Random], tuple[int, list[Generator]]]] = [
    _cyclic,
    lambda chance: _matrix(chance, False),
    lambda chance: _matrix(chance, True),
]
