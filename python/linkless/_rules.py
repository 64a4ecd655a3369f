"""Rule sets."""

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal

from . import _native
from ._checks import Property, Report, report
from ._term import Term
from ._values import Path, bounds, natural


class Rules:
    """A checked rule file, with all that it uses.

    Threads may share one, but it rewrites one term at a time. It remembers normal forms from call to call.

    Args:
        source: A path, or the name of a `bundled` file.
        strategy: The name of a strategy, or an expression. The default is `main`.
        disable: Rules and rule sets to leave out.
        parameters: Values for the file's `param` statements, each as a term is written.
        seed: For the `random` strategy, and the checks' search among random terms.

    >>> print(Rules("nnf").rewrite("~(p & q)"))
    ~p | ~q
    """

    __module__ = "linkless"

    def __init__(
        self,
        source: Path,
        *,
        strategy: str | None = None,
        disable: Iterable[str] = (),
        parameters: Mapping[str, object] | None = None,
        seed: int = 0,
    ) -> None:
        self._name = os.fspath(source)
        self._native = _native.Rules.load(self._name, settings(strategy, disable, parameters, seed))

    @classmethod
    def parse(
        cls,
        text: str,
        *,
        strategy: str | None = None,
        disable: Iterable[str] = (),
        parameters: Mapping[str, object] | None = None,
        seed: int = 0,
    ) -> "Rules":
        """Load rules from their text. A `use "file"` in it is relative to the working directory."""
        rules = cls.__new__(cls)
        rules._name = "<rules>"
        rules._native = _native.Rules.parse(text, settings(strategy, disable, parameters, seed))
        return rules

    def read(self, text: str) -> Term:
        """The term that is written so. Nothing is rewritten."""
        return Term(self._native.read(text))

    def term(self, symbol: str, *arguments: Term | int | str) -> Term:
        """The term `symbol(arguments)`. An int stands for a number, and a str for a string. Nothing is rewritten."""
        return Term(self._native.apply(symbol, [self._argument(argument) for argument in arguments]))

    def _argument(self, argument: Term | int | str) -> _native.Term:
        if isinstance(argument, Term):
            return self._own(argument)
        if isinstance(argument, str):
            return self._native.string(argument)
        if isinstance(argument, bool):
            return self._native.read("true" if argument else "false")
        if abs(argument) < 2**63:
            return self._native.small_integer(argument)
        # `str` alone refuses a number of more than 4,300 digits.
        return self._native.read(str(Decimal(argument)))

    def _own(self, term: Term) -> _native.Term:
        """A term of other rules comes here by way of its text."""
        return term._native if self._native.owns(term._native) else self._native.read(term.text("prefix"))

    def rewrite(
        self,
        term: Term | str,
        *,
        max_steps: int | None = None,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> Term:
        """Apply the strategy to a term or its text. After a limit or Ctrl-C, the rules can be used as before."""
        start = self._own(term) if isinstance(term, Term) else self._native.read(term)
        steps = None if max_steps is None else natural(max_steps, "max_steps")
        return Term(start.normalise(steps, bounds(timeout, max_memory)))

    def test(self, *, timeout: float | None = None) -> list[str]:
        """Run the file's `test` statements, and give a line for each that fails."""
        return self._native.test(bounds(timeout))

    def check(
        self,
        property: Property,
        *,
        ordered: bool = False,
        innermost: bool = False,
        start: Iterable[str] = (),
        timeout: float | None = None,
    ) -> Report:
        """Check for confluence, termination or soundness, whichever rule is applied where.

        Args:
            property: What to check.
            ordered: At one place, let only the first rule that applies fire, as `rewrite` does.
            innermost: Count only the steps whose arguments are normal forms. This is for termination.
            start: Terms to try first in the search for a counterexample.
            timeout: In seconds. At its end the verdict is `"MAYBE"`.
        """
        return report(self._native.check((property, ordered, innermost, texts(start)), bounds(timeout)))

    def complete(self, *, timeout: float | None = None) -> str:
        """The text of a rule file with the same equations that is confluent and terminates, by Knuth-Bendix."""
        return self._native.complete(bounds(timeout))

    def __repr__(self) -> str:
        return f"<linkless.Rules {self._name}>"


def bundled() -> dict[str, str]:
    """The text of each bundled rule file, by its name."""
    return dict(_native.bundled())


def settings(
    strategy: str | None, disable: Iterable[str], parameters: Mapping[str, object] | None, seed: int
) -> tuple[str | None, list[str], list[tuple[str, str]], int]:
    """The arguments as the extension module takes them."""
    values = [
        (name, str(value).lower() if isinstance(value, bool) else str(value))
        for name, value in (parameters or {}).items()
    ]
    return strategy, texts(disable), values, natural(seed, "seed")


def texts(items: Iterable[str]) -> list[str]:
    """A single text is one item, and not a list of its letters."""
    return [items] if isinstance(items, str) else list(items)
