"""Compiled formulas."""

import contextlib
import os
import secrets
from dataclasses import dataclass
from typing import Literal, TypeAlias

from . import _native, _notebook
from ._formula import FormulaLike, as_formula
from ._queries import Queries
from ._values import Path, bounds, natural

Format: TypeAlias = Literal["nnf", "d4", "cnf", "formula", "prefix", "dot", "html"]


@dataclass(frozen=True)
class Verification:
    """What `Circuit.verify` found. With no fault, equivalence may still be open, which the last finding then says."""

    findings: list[str]
    fault: str | None
    is_equivalent: bool


class Circuit(Queries):
    """A formula in negation normal form, as `compile`, `project` and `load` give it. It never changes."""

    __module__ = "linkless"

    def __init__(self, native: _native.Circuit) -> None:
        super().__init__(native)
        self._native = native

    @property
    def nodes(self) -> int:
        """The number of its gates and literals."""
        return self._native.size()[0]

    @property
    def edges(self) -> int:
        """The number of its edges."""
        return self._native.size()[1]

    @property
    def is_ddnnf(self) -> bool:
        """Whether it was checked to be decomposable and deterministic."""
        return self._native.is_ddnnf()

    def smooth(self, *, timeout: float | None = None) -> "Circuit":
        """A copy in which all disjuncts of a node have the same atoms, and the root has all the kept ones."""
        return Circuit(self._native.smooth(bounds(timeout)))

    def portable(self, *, timeout: float | None = None) -> "Circuit":
        """A copy for other tools: smooth, with no names, and with the kept variables numbered from 1."""
        return Circuit(self._native.portable(bounds(timeout)))

    def verify(self, formula: FormulaLike | None = None, *, timeout: float | None = None) -> Verification:
        """Check, with nothing of the compiler, that it is a d-DNNF and has the models of the CNF if one is given."""
        native = None if formula is None else as_formula(formula)._native
        return Verification(*self._native.verify(native, bounds(timeout)))

    def text(self, format: Format = "nnf", *, timeout: float | None = None) -> str:
        """The circuit in c2d's format or d4's, as DIMACS, as a formula in infix or prefix form, or as a picture."""
        return self._native.write(format, bounds(timeout)).decode()

    def save(self, path: Path, format: Format = "nnf", *, timeout: float | None = None) -> None:
        """Write its `text` to a file. The file is written whole, or stays as it was."""
        replace_file(path, self._native.write(format, bounds(timeout)))

    def __repr__(self) -> str:
        return f"<linkless.Circuit of {self.nodes} nodes and {self.edges} edges>"

    def _repr_html_(self) -> str | None:
        return _notebook.framed(self.text("html")) if self.edges <= _notebook.MOST_EDGES else None


def load(path: Path, *, variables: int | None = None, names: FormulaLike | None = None) -> Circuit:
    """Read a circuit in c2d's format or d4's.

    `variables` is their number, which d4's format does not state. `names` is the DIMACS file that names them.
    """
    count = None if variables is None else natural(variables, "variables")
    named = None if names is None else as_formula(names)._native
    return Circuit(_native.Circuit.read(os.fspath(path), count, named))


def replace_file(path: Path, content: bytes) -> None:
    """Write beside the file, and then rename. A device or a pipe cannot be replaced, so it is written to."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:
            stream.write(content)
        return

    target = os.path.realpath(path)
    temporary = f"{target}.{secrets.token_hex(4)}.tmp"
    try:
        with open(temporary, "xb") as file:
            file.write(content)
        with contextlib.suppress(FileNotFoundError):
            os.chmod(temporary, os.stat(target).st_mode)
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(temporary)
