"""Checks of rule sets, and their reports."""

import json
import os
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from . import _native
from ._values import Path, bounds

Property: TypeAlias = Literal["confluence", "termination", "soundness"]


@dataclass(frozen=True)
class Report:
    """The answer of a check. It prints as the verdict, and then the text.

    Attributes:
        verdict: `"YES"` for a proof, `"NO"` for a counterexample, and `"MAYBE"` for neither, as at a limit.
        text: The proof, the counterexample, or what is still open.
        witness: The same as data, whose `"method"` names the criterion.
    """

    verdict: Literal["YES", "NO", "MAYBE"]
    text: str
    witness: dict[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return f"{self.verdict}\n{self.text}"


def report(text: str) -> Report:
    """The report that is written as this JSON."""
    fields = json.loads(text)
    return Report(fields["verdict"], fields["text"], fields["witness"])


def check(
    path: Path, property: Property, *, ordered: bool = False, innermost: bool = False, timeout: float | None = None
) -> Report:
    """As `Rules.check`, for a file that may also be in the ARI, `.trs` or `.srs` format."""
    return report(_native.check_file(os.fspath(path), (property, ordered, innermost, []), bounds(timeout)))
