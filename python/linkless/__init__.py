"""Compile, project and count propositional formulas, and rewrite terms by rules.

>>> import linkless
>>> linkless.compile([[1, 2], [-1, 3]]).count(assume=[-3])
1

A call that may take long lets other threads run, ends on Ctrl-C, and takes a `timeout` in seconds.
"""

from ._checks import Report, check
from ._circuit import Circuit, Verification, load
from ._compiler import compile, count, project
from ._errors import Error, IncompleteError, InputError, LimitError, Notice
from ._formula import Formula
from ._native import VERSION as __version__
from ._queries import Queries, Ranked
from ._rules import Rules, bundled
from ._term import Term

__all__ = [
    "Circuit",
    "Error",
    "Formula",
    "IncompleteError",
    "InputError",
    "LimitError",
    "Notice",
    "Queries",
    "Ranked",
    "Report",
    "Rules",
    "Term",
    "Verification",
    "__version__",
    "bundled",
    "check",
    "compile",
    "count",
    "load",
    "project",
]
