"""The words of an LP file, and the lines they are on."""

import re
from array import array
from bisect import bisect_right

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
_LABEL = re.compile(rf"\s*+((?:[^\s:<>=\[]++|{_INDEX})++)\s*+:")


class Tokens:
    """`words` holds the tokens without comments, and then `END` a few times, so that looking ahead is safe."""

    def __init__(self, text: str) -> None:
        self.words: list[str] = []
        self._starts, self._lines, self._indented = array("q"), array("q"), bytearray()
        for number, line in enumerate(lines(text), 1):
            if not (line := line.partition("\\")[0].rstrip()):
                continue
            self._starts.append(len(self.words))
            self._lines.append(number)
            self._indented.append(line[0].isspace())
            if label := ":" in line and _LABEL.match(line):
                self.words += label[1], ":"
            self.words += _TOKEN.findall(line, label.end() if label else 0)
        self.words += [END] * 4

    def line(self, at: int) -> int:
        """The line of a token."""
        return self._lines[bisect_right(self._starts, at) - 1] if self._lines else 0

    def starts_line(self, at: int) -> bool:
        """Whether a token is the first on its line. `END` is."""
        return self.words[at] == END or self._starts[bisect_right(self._starts, at) - 1] == at

    def at_margin(self, at: int) -> bool:
        """Whether a token is in the first column of its line."""
        return self.starts_line(at) and not self._indented[bisect_right(self._starts, at) - 1]
