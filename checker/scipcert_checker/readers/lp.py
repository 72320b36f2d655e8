"""The CPLEX LP format."""

from scipcert_checker.model import Constraint, Model, Number
from scipcert_checker.readers.builder import LOWER, UPPER, Builder, unsupported
from scipcert_checker.readers.lp_tokens import END, NAME, SENSES, Tokens
from scipcert_checker.readers.numbers import INFINITIES, total
from scipcert_checker.readers.source import Malformed, quoted

_SPELLINGS = {
    "minimize": ("minimize", "minimise", "minimum", "min"),
    "maximize": ("maximize", "maximise", "maximum", "max"),
    "constraints": ("subject to", "such that", "st", "st.", "s.t.", "s.t", "lazy constraints"),
    "user cuts": ("user cuts",),
    "bounds": ("bounds", "bound"),
    "generals": ("generals", "general", "gen", "integers", "integer", "int"),
    "binaries": ("binaries", "binary", "bin"),
    "end": ("end",),
    # The sections below are refused unless they are empty.
    "semicontinuous variables": ("semi - continuous", "semi - integer", "semicontinuous", "semis", "semi"),
    "SOS constraints": ("sos", "sos1", "sos2"),
    "general constraints": ("general constraints", "general constraint", "gencons"),
    "piecewise-linear objectives": ("pwlobj", "pwl"),
    "multiple objectives and scenarios": ("multi - objectives", "scenario"),
}
_SECTIONS = {tuple(spelling.split()): section for section, spellings in _SPELLINGS.items() for spelling in spellings}
KEYWORDS = {words[0] for words in _SECTIONS}
"""The words that can open a section."""
NOT_NAMES = (*INFINITIES, "nan")
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_SIGNS = ("+", "-")


def read_lp(text: str) -> Model:
    """The model that the text states."""
    return _LpReader(text).read()


def _is_number(word: str) -> bool:
    """Whether the word starts with a digit, or a point and a digit. In ASCII, `:` follows `9`."""
    return "0" <= word < ":" or ".0" <= word < ".:"


def _clash(word: str) -> Malformed:
    return Malformed(f"{quoted(word)} could be a section or the variable of that name; rename the variable")


class _LpReader(Builder):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.tokens = Tokens(text)
        self.words, self.at = self.tokens.words, 0
        self.binaries: dict[int, int] = {}
        """Each binary variable, and the token that lists it."""
        self.opened: set[str] = set()
        """The words that opened a section and could also have begun a sum."""

    def line(self) -> int:
        return self.tokens.lines[self.at]

    def expected(self, what: str) -> Malformed:
        word = self.words[self.at]
        if word in ("[", "^", "*"):
            return unsupported("quadratic terms")
        if word in ("->", "<->"):
            return unsupported("indicator constraints")
        if word == ":" and self.words[self.at - 1].upper() in ("S1", "S2"):
            return unsupported("SOS constraints")
        return Malformed(f"expected {what}, found {quoted(word) if word else 'the end of the file'}")

    def parse(self) -> None:
        section = self.open_section(None)
        if section in ("minimize", "maximize"):
            self.model.maximize = section == "maximize"
            self.read_objective()
        elif section is None:
            raise self.expected("Minimize or Maximize, as an LP file starts")
        while section != "end":
            if self.words[self.at] == END:
                self.warn("the file ends without End, so it may be cut short")
                break
            if opened := self.open_section(section):
                section = opened
            else:
                self.read_statement(section)
        could_be_variable = self.at - 1 not in self.tokens.at_margin or not self.tokens.starts_line(self.at)
        if could_be_variable and self.words[self.at] != END:
            raise self.expected("nothing after End")
        if self.words[self.at] != END:
            self.warn("the text after End is ignored")
        elif section == "end" and self.at - 1 not in self.tokens.at_margin and self.words[self.at - 1] in self.columns:
            self.warn("the last word {} is read as End, though it is also a variable", self.words[self.at - 1])
        for column, at in self.binaries.items():
            self.at = at
            self.make_binary(column)

    def header(self, at: int) -> tuple[str, ...] | None:
        """The words of the section header that starts at a token, if one does."""
        word = self.words[at]
        if word.lower() not in KEYWORDS or self.words[at + 1] == ":":
            return None
        ahead = tuple(word.lower() for word in self.words[at : at + 3])
        header = next((ahead[:length] for length in (3, 2, 1) if ahead[:length] in _SECTIONS), None)
        if header and len(header) == 1 and word in self.columns and ahead[1] != END:
            if ahead[1] in SENSES or ahead[1] == "free" or at not in self.tokens.at_margin:
                self.warn("{} is read as a variable, though it is also a keyword", word, line=self.tokens.lines[at])
                return None
            raise _clash(word)
        if header and len(header) > 1 and all(part in self.columns for part in self.words[at : at + len(header)]):
            raise _clash(word)
        if header and len(header) > 1 and header[:1] in _SECTIONS and self.words[at + 1] in self.columns:
            raise _clash(self.words[at + 1])  # `General`, and then a variable named `constraint`
        return header

    def open_section(self, current: str | None) -> str | None:
        first = self.at == 0
        if not (header := self.header(self.at)):
            return None
        if _SECTIONS[header] in ("minimize", "maximize") and not first:
            raise Malformed("a model has one objective, at the start of the file")
        if len(header) == 1 and _SECTIONS[header] == current == "constraints":
            raise _clash(self.words[self.at])  # `st - x >= 1` would lose its first term
        if (len(header) == 1 or "-" in header) and not first:
            self.opened.add(self.words[self.at])
            indented = 0 in self.tokens.at_margin and self.at not in self.tokens.at_margin
            if indented and header != ("end",) and self.line() != self.tokens.lines[0]:
                self.warn("{} is read as a section, though it is placed like a variable", self.words[self.at])
        if len(header) == 2 and header[:1] in _SECTIONS:
            self.opened.add(self.words[self.at + 1])  # `General constraints` may list a variable that is used later
        self.at += len(header)
        if header == ("lazy", "constraints"):
            self.skip_laziness()
        return _SECTIONS[header]

    def skip_laziness(self) -> None:
        """Gurobi's level, as in `Lazy Constraints 2`, is not a coefficient of the first constraint."""
        level, starts_line = self.words[self.at], self.tokens.starts_line
        if level in ("1", "2", "3") and not starts_line(self.at) and starts_line(self.at + 1):
            if self.words[self.at + 2] != ":":
                self.warn("{} is read as a level of laziness; SCIP reads it as part of the next line", level)
            self.at += 1

    def read_statement(self, section: str) -> None:
        if section == "constraints":
            self.model.constraints.append(self.read_constraint())
        elif section == "user cuts":
            line = self.line()
            self.warn("the user cut {} is not part of the model and is dropped", self.read_constraint().name, line=line)
        elif section == "bounds":
            self.read_bound()
        elif section == "generals":
            self.model.integer[self.read_listed()] = True
        elif section == "binaries":
            at = self.at
            self.binaries[self.read_listed()] = at
        else:
            raise unsupported(section)

    def read_label(self) -> str | None:
        if self.words[self.at + 1] != ":":
            return None
        self.at += 2
        return self.words[self.at - 2]

    def read_variable(self) -> int:
        name = self.words[self.at]
        column = self.columns.get(name)
        if column is None:
            if not NAME.fullmatch(name) or name.lower() in NOT_NAMES:
                raise self.expected("a variable")
            if name in self.opened or (name.lower() in KEYWORDS and self.at in self.tokens.at_margin):
                raise _clash(name)
            column = self.add_variable(name)
        self.at += 1
        return column

    def read_listed(self) -> int:
        if self.words[self.at] not in self.columns:
            self.warn("{} appears only in a list of integers; it is read as a new variable", self.words[self.at])
        return self.read_variable()

    def read_objective(self) -> None:
        self.read_label()
        self.model.objective, self.model.constant = self.read_sum()
        if self.words[self.at + 1] == ":" and self.tokens.starts_line(self.at):
            raise Malformed("multiple objectives are not supported; constraints need 'Subject To' before them")
        if self.words[self.at] != END and not self.header(self.at):
            raise self.expected("+, - or a section such as 'Subject To'")

    def read_sum(self) -> tuple[dict[int, Number], Number]:
        """Read terms for as long as signs join them. Return the coefficients and the constant."""
        terms: dict[int, Number] = {}
        constant: Number = 0
        words, columns, numbers = self.words, self.columns, self.numbers
        if words[self.at] in SENSES or words[self.at] == END or self.interrupts_sum(self.at):
            return terms, constant
        at = self.at
        while True:
            negative = False
            while (word := words[at]) in _SIGNS:
                negative ^= word == "-"
                at += 1
            self.at = at
            has_number = _is_number(word)
            if has_number:
                value = numbers["-" + word if negative else word]
                at += 2 if words[at + 1] == "*" else 1
            else:
                value = -1 if negative else 1
            column = columns.get(words[at])
            if column is None and has_number and words[at - 1] != "*" and not self.continues_term(at):
                constant = total(constant, value)
            else:
                if column is None:
                    self.at = at
                    column = self.read_variable()
                if column in terms:
                    self.warn("{} appears twice in one sum; its coefficients are added up", words[at])
                    value = total(terms[column], value)
                terms[column] = value
                at += 1
            if words[at] not in _SIGNS:
                self.at = at
                return terms, constant

    def continues_term(self, at: int) -> bool:
        """Whether the token after a number is that number's variable, and not what follows a constant."""
        return bool(NAME.match(self.words[at])) and self.words[at + 1] != ":" and not self.interrupts_sum(at)

    def interrupts_sum(self, at: int) -> bool:
        """Where a variable could stand, a header that could be read as a sum must start its line."""
        if self.words[at] in self.columns and at not in self.tokens.at_margin:
            return False
        header = self.header(at)
        return header is not None and ((len(header) > 1 and "-" not in header) or self.tokens.starts_line(at))

    def read_sense(self) -> str:
        sense = SENSES.get(self.words[self.at])
        if sense is None:
            raise self.expected("+, -, <=, >= or =")
        self.at += 1
        return sense

    def value_end(self) -> int | None:
        """If a number or an infinity comes next, with or without a sign, the position after it."""
        at = self.at + (self.words[self.at] in _SIGNS)
        return at + 1 if _is_number(self.words[at]) or self.words[at].lower() in INFINITIES else None

    def read_value(self) -> str:
        end = self.value_end()
        if end is None:
            raise self.expected("a number")
        text, self.at = "".join(self.words[self.at : end]), end
        return text

    def ends_statement(self, at: int) -> bool:
        return self.tokens.starts_line(at) or self.words[at + 1] == ":" or self.header(at) is not None

    def read_left_limit(self) -> dict[int, Number | None]:
        """The `2 <=` of `2 <= x`, if it is there, by side."""
        end = self.at + 1 + (self.words[self.at] in _SIGNS)
        if self.words[end] not in SENSES or not self.value_end():
            return {}
        text, self.at = "".join(self.words[self.at : end]), end
        return self.limits(_MIRRORED[self.read_sense()], text)

    def read_right_limit(self, left: dict[int, Number | None]) -> dict[int, Number | None]:
        """The limits of the whole statement, by side."""
        if left and self.words[self.at] not in SENSES:
            return left
        right = self.limits(self.read_sense(), self.read_value())
        if left and not left.keys().isdisjoint(right):
            self.at -= 1
            raise Malformed("two comparisons in one statement must both be <= or both be >=")
        return left | right

    def limits(self, sense: str, text: str) -> dict[int, Number | None]:
        self.at -= 1  # back on the statement's own line, for messages
        side = UPPER if sense == "<=" else LOWER
        limits = dict.fromkeys((LOWER, UPPER), self.numbers[text]) if sense == "=" else {side: self.limit(text, side)}
        self.at += 1
        return limits

    def read_constraint(self) -> Constraint:
        name = self.read_label() or f"R{len(self.model.constraints) + 1}"
        start = self.at
        if name.lower() in _SPELLINGS["bounds"] and self.tokens.starts_line(start):
            self.warn("{} has a colon, so it is a label and opens no section", name, line=self.tokens.lines[start - 1])
        if self.words[start] in SENSES and self.words[start - 1] != ":":
            self.warn("{} starts with a comparison, so it is read as a constraint with no variables", name)
        left = self.read_left_limit()
        if left and (end := self.value_end()) and self.ends_statement(end):
            left, self.at = {}, start  # `0 >= -1`, as tools write an empty row
            if self.words[end + 1] != ":" and self.words[end] != END and not self.header(end):
                self.warn("{} is read as a constraint with no variables, and the next line as another one", name)
        terms, constant = self.read_sum()
        if left and self.words[self.at] not in SENSES:
            raise self.expected("a second comparison, as the constraint starts with a number")
        limits = self.read_right_limit(left)
        if not self.ends_statement(self.at) or self.words[self.at] in ("->", "<->"):
            raise self.expected("the end of the line after the right-hand side")
        if constant:
            self.warn("the constant in {} is moved to the other side", name, line=self.tokens.lines[start])
            limits = {side: total(value, -constant) for side, value in limits.items() if value is not None}
        return Constraint(name, terms, limits.get(LOWER), limits.get(UPPER))

    def read_bound(self) -> None:
        left = self.read_left_limit()
        column = self.read_variable()
        if not left and self.words[self.at].lower() == "free":
            self.at += 1
            limits: dict[int, Number | None] = {LOWER: None, UPPER: None}
        else:
            limits = self.read_right_limit(left)
        self.at -= 1  # back on the statement's own line, for messages
        for side, value in limits.items():
            bounds, default = (self.model.lower, 0) if side == LOWER else (self.model.upper, None)
            if value == default and bounds[column] != default:
                self.warn("a default bound does not replace the earlier bound of {}", self.model.names[column])
            else:
                self.set_bound(column, side, value)
        self.at += 1
