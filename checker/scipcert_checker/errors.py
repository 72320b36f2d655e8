"""The errors that a user can be shown. Each prints as one line."""


def printable(text: str) -> str:
    """Escape control characters, so that a name from a file cannot drive the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


class Error(Exception):
    """Base of every error that scipcert raises on purpose."""


class InputError(Error):
    """A file or an option cannot be used. The message names the file, the line and the cause."""


class ProofFormatError(InputError):
    """The proof file is damaged, or is not a proof of a known format version."""


class ProofRejected(Error):
    """A step of the proof does not hold. `code` names the side condition that failed."""

    def __init__(self, code: str, reason: str, step: str = "", rule: str = "") -> None:
        super().__init__(code, reason, step, rule)
        self.code, self.reason, self.step, self.rule = code, reason, step, rule

    def __str__(self) -> str:
        where = f"step {self.step} ({self.rule}): " if self.step else ""
        return printable(f"{where}{self.reason} [{self.code}]")
