"""The questions that circuits and formulas answer."""

import itertools
import os
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias, overload

from . import _native
from ._errors import InputError
from ._values import Literals, Path, Scope, bounds, figure, literal_texts, natural, scope_text

Table: TypeAlias = Path | Mapping[Any, float | Decimal | Fraction | str]
"""Weights or costs: a file, or a number for some literals."""


class Ranked(NamedTuple):
    """A model with its weight or its cost, to 16 digits."""

    value: Decimal
    model: list[int]


class Queries:
    """Questions about the models of a `Circuit` or a `Formula`, over its kept variables.

    Each is about the models in which the literals of `assume` hold. A literal is given as a DIMACS number or by its
    name, as in `[3, -5, "-bell"]`, and comes back as a number. A model is a list with a literal for each variable.

    `weights` is a file with DIMACS's weight lines, which takes the place of a formula's own, or a dict by literal,
    which goes over them. A literal alone is taken for a probability: `{"rain": 0.2}` gives `-rain` the weight 0.8.
    A sum of weights is a `Decimal`, since it may be far too small for a float.
    """

    __module__ = "linkless"

    def __init__(self, subject: _native.Circuit | _native.Formula, keep: str | None = None) -> None:
        self._subject = subject
        self._keep = keep
        self._prepared: _native.Queries | None = None

    def _ready(self, timeout: float | None, weights: Table | None = None) -> _native.Queries:
        if self._prepared is None:
            self._prepared = self._subject.queries(self._keep, bounds(timeout))
        return self._prepared if weights is None else self._prepared.weighted(table(weights))

    def over(self, keep: Scope, *, timeout: float | None = None) -> "Queries":
        """The same questions over only these atoms. For a circuit, that may take as long as compiling does."""
        queries = Queries(self._subject, scope_text(keep))
        queries._ready(timeout)
        return queries

    @property
    def variables(self) -> list[int]:
        """The kept variables, which are those that a model lists."""
        return self._ready(None).variables()

    def literal(self, name: str) -> int:
        """The number of a literal such as `"motor"` or `"-motor"`."""
        return self._ready(None).literal(name)

    def label(self, literal: int) -> str:
        """The literal by its name, such as `"-motor"`, or by its number if it has none."""
        queries = self._ready(None)
        [text] = literal_texts([literal])
        return queries.label(queries.literal(text))

    def sat(self, *, assume: Literals = (), timeout: float | None = None) -> bool:
        """Whether there is a model."""
        return not self.entails([], assume=assume, timeout=timeout)

    def entails(self, clause: Literals, *, assume: Literals = (), timeout: float | None = None) -> bool:
        """Whether every model has a literal of the clause."""
        return self._ready(timeout).entails(literal_texts(clause), given(assume, timeout))

    def implied(self, *, assume: Literals = (), timeout: float | None = None) -> list[int] | None:
        """The literals that hold in every model: core features, and dead ones negated. None if there is no model."""
        return self._ready(timeout).implied(given(assume, timeout))

    def explain(self, assume: Literals, *, timeout: float | None = None) -> list[int] | None:
        """Some of these literals that cannot hold together, of which none can be left out. None if all can hold."""
        return self._ready(timeout).explain(given(assume, timeout))

    def equivalent(self, *, assume: Literals = (), timeout: float | None = None) -> list[list[int]] | None:
        """The classes of two or more variables that are equal in every model. None if there is no model."""
        return self._ready(timeout).equivalent(given(assume, timeout))

    def cover(self, strength: int, *, assume: Literals = (), timeout: float | None = None) -> list[list[int]]:
        """Few models, such that any `strength` literals that can hold together do so in one. That is 1, 2 or 3."""
        return self._ready(timeout).cover(natural(strength, "strength"), given(assume, timeout))

    def count(
        self, *, assume: Literals = (), weights: Table | None = None, timeout: float | None = None
    ) -> int | Decimal:
        """The number of models, or with weights the sum of theirs."""
        return figure(*self._ready(timeout, weights).count(given(assume, timeout)))

    @overload
    def marginals(
        self,
        *,
        ratio: Literal[False] = False,
        assume: Literals = (),
        weights: Table | None = None,
        timeout: float | None = None,
    ) -> Mapping[int, int | Decimal]: ...

    @overload
    def marginals(
        self, *, ratio: Literal[True], assume: Literals = (), weights: Table | None = None, timeout: float | None = None
    ) -> Mapping[int, float] | None: ...

    def marginals(
        self, *, ratio: bool = False, assume: Literals = (), weights: Table | None = None, timeout: float | None = None
    ) -> Mapping[int, float | Decimal] | None:
        """A dict that has for each variable the count of the models in which it is true.

        With `ratio`, each is over the whole count, so it is a probability given `assume`. With no model, that is None.
        """
        queries = self._ready(timeout, weights)
        if ratio:
            ratios = queries.ratios(given(assume, timeout))
            return None if ratios is None else dict(ratios)
        return {variable: figure(*count) for variable, count in queries.marginals(given(assume, timeout))}

    def models(self, *, assume: Literals = (), timeout: float | None = None) -> Iterator[list[int]]:
        """Each model once. They are found as they are asked for, so `timeout` is only for compiling a formula."""
        models = self._ready(timeout).models(given(assume, timeout))
        return itertools.chain.from_iterable(iter(models.next_batch, []))

    def sample(
        self,
        n: int,
        *,
        seed: int = 0,
        assume: Literals = (),
        weights: Table | None = None,
        timeout: float | None = None,
    ) -> list[list[int]]:
        """`n` models, drawn uniformly or by weight, or none if the count is 0. One seed always gives the same."""
        return self._ready(timeout, weights).sample(natural(n, "n"), natural(seed, "seed"), given(assume, timeout))

    def best(
        self,
        top: int = 1,
        *,
        assume: Literals = (),
        weights: Table | None = None,
        costs: Table | None = None,
        timeout: float | None = None,
    ) -> list[Ranked]:
        """The `top` models of the greatest weight, or with `costs` of the least sum. The best comes first.

        `costs` is a dict by literal, or a CSV file of such rows. Other literals cost 0.
        """
        if weights is not None and costs is not None:
            raise InputError("give `weights` or `costs`, and not both")
        rows = None if costs is None else table(costs)
        ranked = self._ready(timeout, weights).best(natural(top, "top"), rows, given(assume, timeout))
        return [Ranked(Decimal(value), model) for value, model in ranked]


def given(assume: Literals, timeout: float | None) -> tuple[list[str], tuple[float | None, int | None]]:
    """What every question takes."""
    return literal_texts(assume), bounds(timeout)


def table(numbers: Table) -> str | list[tuple[str, str]]:
    """A path, or rows of text. The text of a float is its shortest decimal, so 0.1 is a tenth."""
    if isinstance(numbers, Mapping):
        return list(zip(literal_texts(numbers), map(str, numbers.values()), strict=True))
    return os.fspath(numbers)
