"""Literals, scopes and numbers, to and from the text that the extension module takes and gives."""

import operator
import os
from collections.abc import Iterable
from decimal import Decimal
from typing import SupportsIndex, TypeAlias

from ._errors import InputError

Path: TypeAlias = str | os.PathLike[str]
Literals: TypeAlias = Iterable[int | str]
"""Each is a DIMACS number, or a name with an optional sign, as in `[3, -5, "bell", "-basket"]`."""
Scope: TypeAlias = str | Iterable[int | str]
"""Atoms by number or name, and single literals such as `-5` and `"+bell"`. Or a text as on the command line."""


def literal_number(literal: SupportsIndex) -> int:
    """The literal as an int. NumPy's integers are taken too."""
    if isinstance(literal, bool) or not hasattr(literal, "__index__"):
        raise InputError(f"{literal!r} is no literal")
    number = operator.index(literal)
    if number == 0:
        raise InputError("0 is no literal; a list of literals has no final 0")
    return number


def literal_texts(literals: Literals) -> list[str]:
    """The text of each literal."""
    if isinstance(literals, str):
        raise InputError(f"expected a list of literals, such as [{literals!r}]")
    return [literal if isinstance(literal, str) else str(literal_number(literal)) for literal in literals]


def scope_text(scope: Scope | None) -> str | None:
    """The scope as the command line has it."""
    if scope is None or isinstance(scope, str):
        return scope
    return ",".join(literal_texts(scope))


def natural(number: int, name: str) -> int:
    """The argument of this name, if it fits 64 bits with no sign."""
    if not 0 <= number < 2**64:
        raise InputError(f"`{name}` must be from 0 to 2**64 - 1, and is {number}")
    return number


def bounds(timeout: float | None, max_memory: int | None = None) -> tuple[float | None, int | None]:
    """The limits of one call."""
    return timeout, None if max_memory is None else natural(max_memory, "max_memory")


def integer(digits: str) -> int:
    """A whole number of any length. `int` alone refuses a text of more than 4,300 digits."""
    return int(Decimal(digits))


def figure(digits: str, is_weighted: bool) -> int | Decimal:
    """A number of models, or a sum of weights."""
    return Decimal(digits) if is_weighted else integer(digits)
