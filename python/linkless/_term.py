"""Terms."""

from typing import Literal

from . import _native, _notebook
from ._values import integer

LONGEST_REPR = 1000


class Term:
    """A term of one `Rules` object, which makes it. It never changes, and may be of any depth.

    `str` gives it in infix notation. Two terms of the same `Rules` are equal if they are the same as they stand, up to
    the laws of their operators.
    """

    __module__ = "linkless"
    __match_args__ = ("symbol", "arguments")

    def __init__(self, native: _native.Term) -> None:
        self._native = native

    @property
    def symbol(self) -> str | None:
        """The name of the operator on top. A number or a string has none."""
        return self._native.symbol()

    @property
    def arguments(self) -> tuple["Term", ...]:
        """Its arguments. Those of a commutative operator come in no particular order."""
        return tuple(map(Term, self._native.arguments()))

    @property
    def value(self) -> int | str | None:
        """The number or the string that it is, if it is one."""
        if self.symbol is not None:
            return None
        if (number := self._native.small_integer()) is not None:
            return number
        string = self._native.string()
        return integer(self.text("prefix")) if string is None else string

    def text(self, format: Literal["infix", "prefix", "dot", "html"] = "infix") -> str:
        """The term in infix or canonical prefix form, or as a picture."""
        return self._native.write(format).decode()

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        text = self.text()
        return f"<linkless.Term {text if len(text) <= LONGEST_REPR else text[:LONGEST_REPR] + '...'}>"

    def __eq__(self, other: object) -> bool:
        return self._native.same(other._native) if isinstance(other, Term) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.text())

    def _repr_html_(self) -> str | None:
        _, edges = self._native.size()
        return _notebook.framed(self.text("html")) if edges <= _notebook.MOST_EDGES else None
