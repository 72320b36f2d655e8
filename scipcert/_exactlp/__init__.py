"""An exact LP solver that returns certificates. It is not trusted: the checker verifies whatever is made of them."""

from scipcert._exactlp.driver import solve
from scipcert._exactlp.program import Basis, Result

__all__ = ["Basis", "Result", "solve"]
