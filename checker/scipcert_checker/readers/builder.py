"""What the two readers share: variables, bounds, infinity and warnings."""

from collections import Counter

from scipcert_checker.model import Model, Number
from scipcert_checker.readers.numbers import INFINITIES, NO_LIMIT, Numbers
from scipcert_checker.readers.source import Malformed, quoted

LOWER, UPPER = -1, 1
MAX_REPEATS = 3
_SIGNED_INFINITIES = {sign + word for sign in ("", "+", "-") for word in INFINITIES}


def unsupported(feature: str) -> Malformed:
    """The refusal of something that a mixed-integer linear program cannot hold."""
    return Malformed(f"{feature} are not supported: only mixed-integer linear models can be certified")


class Builder:
    """A model being read. A reader derives from it and says which line it is on."""

    def __init__(self) -> None:
        self.model = Model()
        self.columns: dict[str, int] = {}
        self.numbers = Numbers()
        self.stated: dict[int, dict[int, int]] = {LOWER: {}, UPPER: {}}
        """For each side, the variables whose bound the file gives, and the line."""
        self._warned: Counter[str] = Counter()

    def line(self) -> int:
        """The number of the line being read."""
        raise NotImplementedError

    def parse(self) -> None:
        """Fill the model from the text."""
        raise NotImplementedError

    def read(self) -> Model:
        """The finished model. A refusal leaves with its line."""
        try:
            self.parse()
        except Malformed as error:
            error.line = self.line()
            raise
        model = self.model
        for column, line in self.stated[UPPER].items():
            upper = model.upper[column]
            if upper is not None and upper < 0 and column not in self.stated[LOWER]:
                message = "{} has a negative upper bound and keeps the lower bound 0; some solvers drop that bound"
                self.warn(message, model.names[column], line=line)
        for terms in (model.objective, *(constraint.terms for constraint in model.constraints)):
            if not all(terms.values()):
                for column in [column for column, value in terms.items() if not value]:
                    del terms[column]
        return model

    def warn(self, message: str, *names: str, line: int = 0) -> None:
        """Record a doubtful reading. The names fill the message's `{}`."""
        self._warned[message] += 1
        if self._warned[message] <= MAX_REPEATS:
            last = " (no more of these are listed)" if self._warned[message] == MAX_REPEATS else ""
            self.model.warnings.append(f"line {line or self.line()}: {message.format(*map(quoted, names))}{last}")

    def add_variable(self, name: str) -> int:
        """Number a new variable, continuous and not negative."""
        model = self.model
        column = self.columns[name] = len(model.names)
        model.names.append(name)
        model.lower.append(0)
        model.upper.append(None)
        model.integer.append(False)
        return column

    def limit(self, text: str, side: int) -> Number | None:
        """The value of a lower or upper limit, or None for the infinity of that side."""
        if text not in self.numbers and text.lower() in _SIGNED_INFINITIES:
            if text.startswith("-") != (side == LOWER):
                raise Malformed(f"{quoted(text)} cannot be {'a lower' if side == LOWER else 'an upper'} limit")
            return None
        value = self.numbers[text]
        if side * value >= NO_LIMIT and "/" not in text:
            self.warn("{} is read as infinity, like every limit from 1e30 on", text)
            return None
        return value

    def set_bound(self, column: int, side: int, value: Number | None) -> None:
        """State a bound. The last one counts."""
        bounds = self.model.lower if side == LOWER else self.model.upper
        if column in self.stated[side] and bounds[column] != value:
            self.warn("a bound of {} is given twice; the last one counts", self.model.names[column])
        bounds[column] = value
        self.stated[side][column] = self.line()

    def make_binary(self, column: int) -> None:
        """Make the variable integer, and cut its bounds down to [0, 1]."""
        model = self.model
        lower, upper = model.lower[column], model.upper[column]
        if lower is None or not 0 <= lower <= 1 or (upper is not None and upper > 1):
            self.warn("the binary variable {} has wider bounds, which are cut to [0, 1]", model.names[column])
        model.lower[column] = 0 if lower is None else max(lower, 0)
        model.upper[column] = 1 if upper is None else min(upper, 1)
        model.integer[column] = True
        self.stated[UPPER][column] = self.line()
