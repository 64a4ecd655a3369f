"""Each query against a truth table."""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import linkless

VARIABLES = range(1, 7)


def random_case(seed: int) -> tuple[linkless.Formula, list[int], list[list[int]]]:
    """A formula, some assumptions, and the models of both together."""
    rng = random.Random(seed)

    def literals(count: int) -> list[int]:
        return [rng.choice([variable, -variable]) for variable in rng.sample(VARIABLES, count)]

    clauses = [literals(rng.randint(2, 3)) for _ in range(seed)]
    assumed = literals(seed % 3)
    rows = map(list, itertools.product(*([-variable, variable] for variable in VARIABLES)))
    models = [row for row in rows if set(assumed) <= set(row) and all(set(clause) & set(row) for clause in clauses)]
    return linkless.Formula(clauses, variables=len(VARIABLES)), assumed, models


@pytest.mark.parametrize("seed", range(20))
def test_answers_are_those_of_the_truth_table(seed: int) -> None:
    formula, assume, models = random_case(seed)
    queries = linkless.compile(formula) if seed % 2 else formula
    assert queries.sat(assume=assume) is bool(models)
    assert queries.count(assume=assume) == len(models)
    assert sorted(queries.models(assume=assume)) == sorted(models)
    assert queries.entails([1, -2], assume=assume) is all(1 in model or -2 in model for model in models)
    assert queries.marginals(assume=assume) == {v: sum(v in model for model in models) for v in VARIABLES}
    sample = queries.sample(5, seed=seed, assume=assume)
    assert [model in models for model in sample] == [True] * (5 if models else 0)

    literals = [literal for variable in VARIABLES for literal in (variable, -variable)]
    implied = [literal for literal in literals if all(literal in model for model in models)]
    assert queries.implied(assume=assume) == (implied if models else None)
    pairs = {pair for model in models for pair in itertools.combinations(model, 2)}
    assert {pair for model in queries.cover(2, assume=assume) for pair in itertools.combinations(model, 2)} == pairs

    chances = {variable: Fraction(variable, 8) for variable in VARIABLES}
    weights = [math.prod(chances[n] if n > 0 else 1 - chances[-n] for n in model) for model in models]
    assert queries.count(assume=assume, weights=chances) == sum(weights)
    best = queries.best(2, assume=assume, weights=chances)
    assert [float(value) for value, _ in best] == pytest.approx(sorted(weights, reverse=True)[:2])
    ratios = queries.marginals(ratio=True, assume=assume, weights=chances)
    if ratios is None:
        assert not models
    else:
        assert ratios[1] == pytest.approx(sum(w for w, model in zip(weights, models) if 1 in model) / sum(weights))


def test_a_formula_answers_by_its_names() -> None:
    formula = linkless.Formula.parse("(cargo -> motor) & (motor <-> battery) & ~(cargo & road)")
    assert [formula.label(variable) for variable in formula.variables] == ["battery", "cargo", "motor", "road"]
    assert (formula.literal("-motor"), formula.label(-3)) == (-3, "-motor")
    assert formula.equivalent() == [[1, 3]]
    assert formula.explain(["road", "motor", "-battery"]) == [-1, 3]
    assert formula.explain(["road"]) is None
    assert formula.over(["cargo", "road"]).count() == 3


def test_weights_and_costs_come_from_files_too() -> None:
    Path("rain.cnf").write_text("c 1 rain\nc 2 hose\np cnf 2 1\nc p weight 1 0.25 0\nc p weight -1 0.75 0\n1 2 0\n")
    Path("costs.csv").write_text("rain,2.5\nhose,4\n")
    formula = linkless.Formula("rain.cnf")
    assert formula.count() == linkless.compile([[1, 2]]).count(weights="rain.cnf") == Decimal("1.25")
    assert formula.count(weights={"hose": 0.1}) == Decimal("0.325")
    assert formula.sample(3, weights={"rain": 0}) == [[-1, 2]] * 3
    assert formula.best(costs=Path("costs.csv")) == [(Decimal("2.5"), [1, -2])]
    assert formula.best(costs={1: 9, "-hose": "1/2"})[0].model == [-1, 2]
    with pytest.raises(linkless.InputError, match="not a number"):
        formula.count(weights={1: float("nan")})


def test_a_seed_decides_the_sample() -> None:
    circuit = linkless.compile([range(1, 60)])
    assert circuit.sample(3, seed=1) == circuit.sample(3, seed=1) != circuit.sample(3, seed=2)


def test_models_come_as_they_are_asked_for() -> None:
    endless = linkless.compile([range(1, 101)]).models()
    assert len({tuple(model) for model in itertools.islice(endless, 1000)}) == 1000
    assert len({tuple(model) for model in linkless.compile([range(1, 13)]).models()}) == 2**12 - 1


@pytest.mark.parametrize("assume", [[0], [12], [2**40], ["wings"], ["road,city"], "road"])
def test_what_is_no_literal_is_refused(assume: list[int | str]) -> None:
    circuit = linkless.compile("examples/bicycle.cnf")
    with pytest.raises(linkless.InputError):
        circuit.count(assume=assume)
    with pytest.raises(linkless.InputError):
        circuit.models(assume=assume)
