"""The MPS format, free and fixed."""

import re
from collections.abc import Callable, Container, Iterator
from functools import partial

from scipcert_checker.model import Constraint, Model, Number, simplest
from scipcert_checker.readers.builder import LOWER, UPPER, Builder, unsupported
from scipcert_checker.readers.numbers import total
from scipcert_checker.readers.source import Malformed, lines, quoted

_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    "INDICATORS": "indicator constraints",
    "CSECTION": "conic (quadratic) constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
}
_SENSES = {f"{stem}{end}": stem == "MAX" for stem in ("MIN", "MAX") for end in ("", "IMIZE", "IMISE", "IMUM")}
_NUMBER_START = re.compile(r"[+-]?(\.?[0-9]|inf)", re.IGNORECASE)
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.*)")
_FIXED_COMMENT = re.compile(r"\$(?:(?<=^.{13} \$)|(?<=^.{38} \$))")


def read_mps(text: str) -> Model:
    """Fields are split at blanks. A file that cannot be read so is tried by columns, where names may hold blanks."""
    errors = []
    for fixed in False, True:
        try:
            return _MpsReader(text, fixed).read()
        except Malformed as error:
            errors.append(error.with_traceback(None))
    raise max(errors, key=lambda error: error.line)


def _split_fixed(rows: Container[str], line: str) -> list[str]:
    """A `$` where a row's name belongs opens a comment, unless it starts the name of one of the rows."""
    dollars = (dollar.start() for dollar in _FIXED_COMMENT.finditer(line))
    end = next((at for at in dollars if line[at : at + 8].rstrip() not in rows), None)
    match = _FIXED_FIELDS.fullmatch(line[:end].ljust(49))
    if not match or len(match[4].split()) > 1:
        return line.split()
    return [field for field in map(str.strip, match.groups()[:5]) if field] + match[6].split()


def _looks_like_data(fields: list[str]) -> bool:
    return fields[1].upper() == "'MARKER'" or _NUMBER_START.match(fields[2]) is not None


class _MpsReader(Builder):
    def __init__(self, text: str, fixed: bool) -> None:
        super().__init__()
        self.text, self.fixed = text, fixed
        self.number, self.current = 0, ""
        self.section = ""
        self.handlers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self.read_sense,
            "OBJSENS": self.read_sense,
            "OBJSEN": self.read_sense,
            "OBJNAME": self.read_objective_name,
            "ROWS": self.read_row,
            "LAZYCONS": self.read_row,
            "USERCUTS": self.read_row,
            "COLUMNS": self.read_column,
            "RHS": self.read_rhs,
            "RANGES": self.read_range,
            "BOUNDS": self.read_bound,
        }
        self.headers = {"NAME", "ENDATA", *self.handlers, *_UNSUPPORTED}
        self.sense_given = False
        self.objective_name: str | None = None
        self.terms: dict[str, dict[int, Number]] = {}
        """The entries of every row, also of the objective and of the rows that are dropped."""
        self.rows: dict[str, tuple[str, Constraint]] = {}
        """The type and the constraint of each row that is kept."""
        self.column_name, self.column, self.in_integers = "", -1, False
        self.marked: dict[int, int] = {}
        """The variables between integer markers that have no bound yet, and their lines."""
        self.first_set: dict[str, str] = {}
        self.set_name = ""
        self.with_rhs: set[str] = set()
        self.ranged: set[str] = set()

    def line(self) -> int:
        return self.number

    def parse(self) -> None:
        records = self.records()
        handler: Callable[[list[str]], None] = self.refuse
        for fields in records:
            if (len(fields) < 3 or self.current[0] != " ") and self.is_header(fields):
                self.section, self.set_name = fields[0].upper(), ""
                if self.section == "ENDATA":
                    break
                handler = self.handlers.get(self.section, self.refuse)
                if self.section.startswith("OBJ") and fields[1:]:
                    handler(fields[1:])
            else:
                handler(fields)
        else:
            raise Malformed("the file ends without ENDATA, so it may be cut short")
        if self.objective_name is not None and self.terms.get(self.objective_name) is not self.model.objective:
            raise Malformed(f"OBJNAME gives {quoted(self.objective_name)}, which is not a row of type N")
        if next(records, None):
            self.warn("the text after ENDATA is ignored")
        for column, line in self.marked.items():
            self.model.upper[column] = 1
            message = "the integer variable {} has no bounds and is read as binary; some solvers leave it unbounded"
            self.warn(message, self.model.names[column], line=line)

    def records(self) -> Iterator[list[str]]:
        """The fields of each line that is not blank or a comment."""
        split: Callable[[str], list[str]] = partial(_split_fixed, self.terms) if self.fixed else str.split
        for number, line in enumerate(lines(self.text), 1):
            self.number = number
            if line.startswith("*"):
                if line.upper().startswith("*SENSE:MAX"):
                    self.warn("the comment {} does not set the objective sense; only OBJSENSE does", line)
            elif fields := split(line):
                self.current = line
                if "$" in line or "*" in line:
                    fields = self.without_comment(fields)
                if fields:
                    yield fields

    def without_comment(self, fields: list[str]) -> list[str]:
        """A field that starts with `$` or `*` opens a comment, unless it is, or must be, a name."""
        named = {"ROWS": 1, "LAZYCONS": 1, "USERCUTS": 1, "OBJNAME": 0}.get(self.section, -1)
        for at, field in enumerate(fields):
            if field[0] not in "$*" or field in self.terms:
                continue
            if at == named and fields[0].upper() not in self.headers:
                continue
            if self.section == "BOUNDS" and at in (1, 2) and field in self.columns:
                continue
            like_data = len(fields) > 2 and _looks_like_data(fields)
            is_entry = like_data and len(field) > 1
            if at == 1 and not is_entry and not self.current[0].isspace() and fields[0].upper() in self.headers:
                return fields[:1]
            if at == 1 and self.section in ("COLUMNS", "RHS", "RANGES"):
                self.warn("{} is not a row, so it is read as a comment and its line is ignored", field)
                return []
            if at == 0 and like_data and not is_entry and (fields[1] in self.terms or fields[1][0] == "'"):
                self.warn("{} is read as a comment and its line is ignored; SCIP may read it as a name", field)
            if at or not is_entry:
                return fields[:at]
        return fields

    def is_header(self, fields: list[str]) -> bool:
        """A row, a column or a set may be named like a section, and free files need not indent their data."""
        word = fields[0].upper()
        if word not in self.headers:
            return False
        if len(fields) == 1:
            return True
        if not self.terms:
            return word in ("NAME", "ROWS") or word.startswith("OBJ")
        if self.current[0].isspace():
            return False
        if (fields[0] in self.terms or fields[0] in self.columns) and _NUMBER_START.match(fields[-1]):
            return False
        return len(fields) == 2 or (word in _UNSUPPORTED and fields[1] not in self.terms)

    def refuse(self, fields: list[str]) -> None:
        if self.section in _UNSUPPORTED:
            raise unsupported(f"{_UNSUPPORTED[self.section]} ({self.section})")
        raise Malformed(f"expected an MPS section such as NAME or ROWS, found {quoted(fields[0])}")

    def misshapen(self, shape: str) -> Malformed:
        return Malformed(f"expected {shape}, or a known section, found {quoted(self.current.strip())}")

    def read_sense(self, fields: list[str]) -> None:
        maximize = _SENSES.get(" ".join(fields).upper())
        if maximize is None:
            raise self.misshapen("MIN or MAX")
        if self.sense_given and maximize != self.model.maximize:
            raise Malformed("the objective sense is given as both MIN and MAX")
        self.model.maximize, self.sense_given = maximize, True

    def read_objective_name(self, fields: list[str]) -> None:
        if self.terms or self.objective_name is not None:
            raise Malformed("OBJNAME must give one name, before ROWS")
        self.objective_name = " ".join(fields)

    def read_row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise unsupported("multiple objectives")
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise self.misshapen("a row type (N, L, G or E) and a name")
        name = fields[1]
        if name in self.terms:
            raise Malformed(f"the row {quoted(name)} is declared twice")
        terms = self.terms[name] = {}
        if self.section == "USERCUTS":
            self.warn("the user cut {} is not part of the model and is dropped", name)
        elif kind != "N":
            constraint = Constraint(name, terms, None if kind == "L" else 0, None if kind == "G" else 0)
            self.rows[name] = kind, constraint
            self.model.constraints.append(constraint)
        elif self.objective_name in (None, name):
            self.objective_name, self.model.objective = name, terms
        else:
            self.warn("the free row {} is dropped; the objective is {}", name, self.objective_name or "")

    def read_column(self, fields: list[str]) -> None:
        count = len(fields)
        if count > 1 and fields[-2] not in self.terms and fields[-2].upper() == "'MARKER'":
            self.read_marker(fields[-1])
            return
        if count in (2, 4) and self.column >= 0 and self.current[:12].expandtabs()[:12].isspace():
            fields = [self.column_name, *fields]
        elif count not in (3, 5):
            raise self.misshapen("a column and one or two pairs of row and number")
        if fields[0] != self.column_name:
            self.start_column(fields[0])
        self.add_entry(fields[1], fields[2])
        if count > 3:
            self.add_entry(fields[3], fields[4])

    def read_marker(self, marker: str) -> None:
        kind = marker.upper().strip("'")
        if kind.startswith("SOS"):
            raise unsupported("SOS constraints")
        if kind not in ("INTORG", "INTEND"):
            raise Malformed(f"unknown marker {marker[:60]}")
        self.in_integers = kind == "INTORG"
        self.column_name, self.column = "", -1  # a column that goes on after the marker is checked again

    def start_column(self, name: str) -> None:
        self.column_name = name
        if name in self.columns:
            self.column = self.columns[name]
            if self.model.integer[self.column] != self.in_integers:
                raise Malformed(f"the column {quoted(name)} appears both inside and outside integer markers")
            self.warn("the entries of column {} are not consecutive; they are read as one variable", name)
            return
        self.column = self.add_variable(name)
        if self.in_integers:
            self.model.integer[self.column] = True
            self.marked[self.column] = self.number

    def add_entry(self, row: str, text: str) -> None:
        terms = self.terms.get(row)
        if terms is None:
            raise Malformed(f"the row {quoted(row)} is not declared in ROWS")
        value = self.numbers[text]
        if self.column in terms:
            if row == self.objective_name:
                self.warn("{} has two objective coefficients; the last one counts", self.column_name)
            else:
                self.warn("{} has two entries in row {}; they are added up", self.column_name, row)
                value = total(terms[self.column], value)
        terms[self.column] = value

    def in_first_set(self, name: str | None) -> bool:
        """Only a section's first set counts. A line with no set name continues the line before."""
        if name is not None:
            self.set_name = name
        elif self.set_name:
            self.warn("a line with no set name is read as part of {}; SCIP ignores it", self.set_name)
        first = self.first_set.setdefault(self.section, self.set_name)
        if self.set_name != first:
            self.warn(f"{self.section} set {{}} is ignored; only the first set, {{}}, counts", self.set_name, first)
        return self.set_name == first

    def pairs(self, fields: list[str]) -> list[tuple[str, str]]:
        """The rows and numbers that count on a line of RHS or RANGES."""
        if not 2 <= len(fields) <= 5:
            raise self.misshapen("a set name and one or two pairs of row and number")
        named = len(fields) % 2
        pairs = list(zip(fields[named::2], fields[named + 1 :: 2]))
        for row, _ in pairs:
            if row not in self.terms:
                raise Malformed(f"the row {quoted(row)} is not declared in ROWS")
        return pairs if self.in_first_set(fields[0] if named else None) else []

    def read_rhs(self, fields: list[str]) -> None:
        for row, text in self.pairs(fields):
            if row in self.ranged:
                raise Malformed(f"the right-hand side of {quoted(row)} must come before its range")
            if row == self.objective_name:
                if row in self.with_rhs:
                    self.warn("the objective {} has two constants; they are added up", row)
                self.model.constant = total(self.model.constant, -self.numbers[text])
            elif row in self.rows:
                if row in self.with_rhs:
                    self.warn("the row {} has two right-hand sides; the last one counts", row)
                kind, constraint = self.rows[row]
                if kind == "L":
                    constraint.upper = self.limit(text, UPPER)
                elif kind == "G":
                    constraint.lower = self.limit(text, LOWER)
                else:
                    constraint.lower = constraint.upper = self.numbers[text]
            self.with_rhs.add(row)

    def read_range(self, fields: list[str]) -> None:
        for row, text in self.pairs(fields):
            if row not in self.rows:
                self.warn("the range of {} is ignored, as that row is not a constraint", row)
                continue
            if row in self.ranged:
                raise Malformed(f"the row {quoted(row)} has two ranges")
            self.ranged.add(row)
            kind, constraint = self.rows[row]
            sign = LOWER if text.startswith("-") else UPPER
            width = self.limit(text, sign)
            side = {"L": LOWER, "G": UPPER, "E": sign}[kind]
            start = constraint.upper if side == LOWER else constraint.lower
            if start is None:
                raise Malformed(f"the row {quoted(row)} has a range and an infinite right-hand side")
            end = None if width is None else simplest(start + side * abs(width))
            constraint.lower, constraint.upper = (end, start) if side == LOWER else (start, end)

    def read_bound(self, fields: list[str]) -> None:
        kind, *rest = fields
        kind = kind.upper()
        if kind in ("SC", "SI"):
            raise unsupported("semicontinuous and semi-integer variables")
        text = ""
        if kind in ("LO", "UP", "FX", "LI", "UI"):
            text = rest.pop() if rest else ""
        elif kind not in ("FR", "MI", "PL", "BV"):
            raise self.misshapen("a bound type (LO, UP, FX, FR, MI, PL, BV, LI or UI)")
        elif len(rest) == 3 or (len(rest) == 2 and rest[0] in self.columns and rest[1] not in self.columns):
            unused = rest.pop()
            self.limit(unused, LOWER if unused.startswith("-") else UPPER)
        elif len(rest) == 2 and rest[0] in self.columns and all(map(_NUMBER_START.match, rest)):
            self.warn("{} and {} are read as a set and a column, not as a column and a number", *rest)
        if len(rest) not in (1, 2) or (len(rest) == 1 and rest[0] not in self.columns):
            raise self.misshapen("a bound type, a set name, a column and a number")
        if self.in_first_set(rest[0] if len(rest) == 2 else None):
            if rest[-1] not in self.columns:
                if " " in rest[-1]:
                    raise Malformed(f"the column {quoted(rest[-1])} is not declared in COLUMNS")
                self.warn("{} is not in COLUMNS; it is read as a new variable", rest[-1])
                self.add_variable(rest[-1])
            self.apply_bound(kind, self.columns[rest[-1]], text)

    def apply_bound(self, kind: str, column: int, text: str) -> None:
        self.marked.pop(column, None)
        upper = self.model.upper[column]
        if kind in ("LO", "LI", "MI") and self.model.integer[column] and upper is not None and upper <= 1:
            self.warn("{} keeps its upper bound, which SCIP may drop at this line", self.model.names[column])
        if kind in ("LO", "LI", "MI", "FR"):
            self.set_bound(column, LOWER, self.limit(text, LOWER) if text else None)
        if kind in ("UP", "UI", "PL", "FR"):
            self.set_bound(column, UPPER, self.limit(text, UPPER) if text else None)
        if kind == "FX":
            self.set_bound(column, LOWER, self.numbers[text])
            self.set_bound(column, UPPER, self.numbers[text])
        elif kind == "BV":
            self.make_binary(column)
        elif kind in ("LI", "UI"):
            self.model.integer[column] = True
