"""Formulas in every form, and the circuits that are made of them."""

import os
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import pytest
from pysat.formula import CNF, WCNF, Atom, CNFPlus

import linkless

BICYCLE = "examples/bicycle.cnf"


def test_a_formula_comes_in_many_forms() -> None:
    forms: list[Any] = [BICYCLE, Path(BICYCLE), linkless.Formula(BICYCLE), CNF(from_file=BICYCLE)]
    forms += [CNF(from_file=BICYCLE).clauses, linkless.Formula.parse(Path(BICYCLE).read_text())]
    for form in forms:
        assert linkless.count(form) == linkless.compile(form).count() == 39
    assert linkless.count(iter([(1, 2), range(2, 4)])) == 5
    assert linkless.count(linkless.Formula([[1]], variables=4)) == 8
    assert (linkless.count([]), linkless.count([[]])) == (1, 0)


def test_a_cnf_of_pysat_keeps_its_names_and_its_free_variables() -> None:
    assert linkless.compile(CNF(from_file=BICYCLE)).entails(["-cargo", "battery"])
    cnf = CNF(from_clauses=[[1, 2]])
    cnf.nv = 4
    assert linkless.count(cnf) == 12


def test_what_is_more_than_clauses_is_refused() -> None:
    with_cardinality = CNFPlus()
    with_cardinality.append([[1, 2, 3], 1], is_atmost=True)
    for formula in [with_cardinality, WCNF(), Atom("p") | Atom("q") & Atom("r")]:
        with pytest.raises(linkless.InputError):
            linkless.count(formula)


def test_counts_are_exact_at_any_size() -> None:
    assert linkless.count(linkless.Formula([[1, 2]], variables=20_000)) == 3 * 2**19_998
    tiny = linkless.Formula.parse("p cnf 2 1\nc p weight 1 1e-400 0\nc p weight -1 1 0\n1 0\n")
    assert linkless.count(tiny) == Decimal("2e-400")
    with pytest.warns(linkless.Notice, match="does not hold the file's weights") as notices:
        assert linkless.compile(tiny).count() == 2
    assert notices[0].filename == __file__


def test_scopes_go_by_numbers_and_names() -> None:
    assert linkless.count(BICYCLE, keep=[1, "city", "cargo"]) == linkless.count(BICYCLE, forget=range(4, 12)) == 3
    assert linkless.count(BICYCLE, keep="road,city") == linkless.compile(BICYCLE).over([1, 2]).count() == 3
    assert linkless.count(BICYCLE, keep=[]) == 1
    assert linkless.count(BICYCLE, assume=["-road", 4]) == 11
    chain = linkless.Formula.parse("(p -> q) & (q -> r)")
    assert linkless.project(chain, keep=["-p", "+r"]).text("prefix") == "or(not(p),r)\n"


def test_a_circuit_is_a_formula_too() -> None:
    circuit = linkless.compile(BICYCLE)
    assert linkless.count(circuit, keep=["road", "city"]) == linkless.compile(circuit, keep=[1, 2]).count() == 3
    linkless.project(circuit, keep=[1, 2]).save("slice.cnf", "cnf")
    assert sorted(linkless.Formula("slice.cnf").models()) == [[-1, -2], [-1, 2], [1, -2]]


def test_a_calculus_is_a_name_a_path_or_rules() -> None:
    Path("mine.rules").write_text(linkless.bundled()["obdd"])
    calculi: list[Any] = ["obdd", Path("mine.rules"), linkless.Rules("ddnnf", disable=["And-Separate"])]
    for calculus in calculi:
        assert linkless.compile(BICYCLE, rules=calculus, threads=1).count() == 39
    with pytest.raises(linkless.IncompleteError):
        linkless.compile(BICYCLE, rules=linkless.Rules("dpll", disable="Split"))


def test_a_saved_circuit_loads_and_verifies() -> None:
    circuit = linkless.compile(BICYCLE)
    circuit.save("bicycle.nnf")
    circuit.save(Path("bicycle.d4"), "d4")
    assert sorted(os.listdir()) == ["bicycle.d4", "bicycle.nnf", "examples"]
    for path in ["bicycle.nnf", "bicycle.d4"]:
        loaded = linkless.load(path, names=BICYCLE)
        assert loaded.is_ddnnf
        assert loaded.count(assume=["-road", "motor"]) == 11
        assert loaded.verify(BICYCLE).is_equivalent
    assert linkless.compile([[1], [2]]).verify([[1], [-2]]).fault


def test_a_failed_save_leaves_the_old_file() -> None:
    Path("old").write_text("old")
    with pytest.raises(linkless.InputError):
        linkless.compile([[1]]).save("old", "pdf")  # type: ignore[arg-type]
    with pytest.raises(FileNotFoundError, match="missing/new'"):
        linkless.compile([[1]]).save("missing/new")
    assert Path("old").read_text() == "old"
    assert sorted(os.listdir()) == ["examples", "old"]


def test_smooth_and_portable_give_copies() -> None:
    circuit = linkless.compile([[-2], [1, 3]], keep=[2, 3])
    before = circuit.text()
    assert circuit.smooth().text().endswith("c p show 2 3 0\n")
    assert circuit.portable().text() == "nnf 5 4 2\nL -1\nL 2\nL -2\nO 2 2 1 2\nA 2 0 3\n"
    assert circuit.text() == before
    assert (circuit.nodes, circuit.edges) == (1, 0)


def test_an_error_in_a_file_has_its_place() -> None:
    Path("bad.cnf").write_text("p cnf 2 1\n1 two 0\n")
    with pytest.raises(linkless.InputError, match="found `two`") as raised:
        linkless.compile("bad.cnf")
    assert (raised.value.file, raised.value.line) == ("bad.cnf", 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: linkless.count([[1], [2, 0]]), "index 1: 0 is no literal"),
        (lambda: linkless.count([[1.5]]), "1.5 is no literal"),  # type: ignore[list-item]
        (lambda: linkless.count([[True]]), "True is no literal"),
        (lambda: linkless.count([1, 2]), "1 is no list"),  # type: ignore[list-item]
        (lambda: linkless.count([[2**70]]), "variables"),
        (lambda: linkless.count("missing.cnf"), "cannot read missing.cnf"),
        (lambda: linkless.Formula([[3]], variables=2), "too few"),
        (lambda: linkless.Formula([], variables=-1), "must be from 0"),
        (lambda: linkless.count([[1]], keep=[1], forget=[1]), "not both"),
        (lambda: linkless.count([[1]], keep=[2]), "no variable 2"),
        (lambda: linkless.count([[1]], timeout=-1), "not negative"),
        (lambda: linkless.count([[1]], threads=0), "at least 1"),
        (lambda: linkless.count([[1]], rules="dnnf"), "ddnnf"),
        (lambda: linkless.project([[1]]), "say what to project onto"),
    ],
)
def test_bad_input_names_its_cause(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(linkless.InputError, match=cause):
        call()
