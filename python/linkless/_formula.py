"""Formulas from files, from text and from clauses."""

import os
from collections.abc import Iterable
from typing import Protocol, TypeAlias, runtime_checkable

from . import _native
from ._errors import InputError
from ._queries import Queries
from ._values import Path, literal_number, natural

Clauses: TypeAlias = Iterable[Iterable[int]]


@runtime_checkable
class PySatCnf(Protocol):
    """What is used of `pysat.formula.CNF`."""

    nv: int
    clauses: list[list[int]]
    comments: list[str]


class Formula(Queries):
    """A formula that has been read. It answers queries too, and is compiled by the first that needs more than SAT.

    `source` is the path of a file that `linkless compile` takes, or clauses as lists of ints, or PySAT's
    `CNF`. Clauses have the variables up to the highest that occurs, or `variables` many.

    >>> Formula([[1, -2], [2]], variables=3).implied()
    [1, 2]
    """

    __module__ = "linkless"

    def __init__(self, source: Path | Clauses | PySatCnf, *, variables: int | None = None) -> None:
        if not isinstance(source, str | os.PathLike):
            self._name = "<clauses>"
            self._native = _native.Formula.parse(self._name, dimacs(source, variables))
        elif variables is None:
            self._name = os.fspath(source)
            self._native = _native.Formula.read(self._name)
        else:
            raise InputError("`variables` is for clauses; a file has its own number")
        super().__init__(self._native)

    @classmethod
    def parse(cls, text: str) -> "Formula":
        """Read what a file would hold, such as `"(p -> q) & ~r"`. Atoms are numbered in the order of their names."""
        formula = cls.__new__(cls)
        formula._name = "<text>"
        formula._native = _native.Formula.parse(formula._name, text)
        Queries.__init__(formula, formula._native)
        return formula

    def __repr__(self) -> str:
        return f"<linkless.Formula {self._name}>"


FormulaLike: TypeAlias = Formula | Path | Clauses | PySatCnf


def as_formula(source: FormulaLike) -> Formula:
    """The formula, read if it is not yet."""
    return source if isinstance(source, Formula) else Formula(source)


def dimacs(source: Clauses | PySatCnf, variables: int | None) -> str:
    """The clauses as a DIMACS text. The comments of a `CNF` are kept, for the names, scope and weights in them."""
    comments: list[str] = []
    highest = 0
    if isinstance(source, PySatCnf):
        if getattr(source, "atmosts", None):
            raise InputError("cardinality constraints are not read; encode them as clauses, with pysat.card")
        comments = [line for comment in source.comments for line in comment.splitlines() if line.startswith("c")]
        highest = source.nv
        source = source.clauses
    elif hasattr(source, "clausify") or not isinstance(source, Iterable):
        # PySAT's other formulas give clauses too, but with variables of their own, which would be counted.
        raise InputError(f"expected a path, clauses or a CNF, found {type(source).__name__}")

    lines = []
    for position, clause in enumerate(source):
        try:
            if not isinstance(clause, Iterable):
                raise InputError(f"{clause!r} is no list of literals")
            literals = [literal if type(literal) is int and literal else literal_number(literal) for literal in clause]
        except InputError as error:
            raise InputError(f"the clause at index {position}: {error}") from None
        highest = max(highest, max(map(abs, literals), default=0))
        lines.append(" ".join(map(str, [*literals, 0])))

    if variables is not None and natural(variables, "variables") < highest:
        raise InputError(f"there is a variable {highest}, so {variables} variables are too few")
    return "\n".join([*comments, f"p cnf {variables or highest} {len(lines)}", *lines, ""])
