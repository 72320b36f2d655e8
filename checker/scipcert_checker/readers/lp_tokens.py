"""The words of an LP file, and the lines they are on."""

import re

from scipcert_checker.readers.source import lines

END = ""
"""The token after the last one."""
SENSES = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">=", "=": "=", "==": "="}

_STOPS = r"\s+\-:<>=\[\]*^\u2212"
_INDEX = r"\[(?:[^\s\[\]]|\[[^\s\[\]]*+\])*+\]"
NAME = re.compile(rf"(?!\.\d)[^{_STOPS}\d/,\u2010-\u2015][^{_STOPS}]*+(?:{_INDEX}[^{_STOPS}]*+)*+")
# A number takes in commas and further points, so that `1,5` is refused as a whole.
_NUMBER = r"\.?\d[\d.,]*+(?:[eE][+-]?\d++)?(?:/[\d.]++)?"
_TOKEN = re.compile(rf"\s*+(\+|->?|{NAME.pattern}|{_NUMBER}|<->|[<>=]=|=[<>]|\S)")
_SPACED = re.compile(r"(?: [+-](?= )| [A-Za-z_][A-Za-z0-9_(),.#]*+| [0-9][0-9.]*+(?:[eE][+-]?[0-9]++)?+| [<>]?=| )*+")
"""Simple tokens with a blank before each. `str.split` finds the same ones as `_TOKEN`, several times faster."""
_LABEL = re.compile(rf"\s*+((?:[^\s:<>=\[]++|{_INDEX})++)\s*+:")


class Tokens:
    """`words` holds the tokens without comments, and then `END` a few times, so that looking ahead is safe."""

    def __init__(self, text: str) -> None:
        self.words: list[str] = []
        self.lines: list[int] = []
        """The line of each token."""
        self.at_margin: set[int] = set()
        """The positions of the tokens that are in the first column of their line."""
        for number, line in enumerate(lines(text), 1):
            if not (line := line.partition("\\")[0].rstrip()):
                continue
            if not line[0].isspace():
                self.at_margin.add(len(self.words))
            if label := ":" in line and _LABEL.match(line):
                self.words += label[1], ":"
                line = line[label.end() :]
            self.words += line.split() if _SPACED.fullmatch(line) else _TOKEN.findall(line)
            self.lines += [number] * (len(self.words) - len(self.lines))
        self.words += [END] * 4
        self.lines += (self.lines[-1:] or [0]) * 4

    def starts_line(self, at: int) -> bool:
        """Whether a token is the first on its line. `END` is."""
        return self.lines[at] != self.lines[at - 1] or at == 0 or self.words[at] == END
