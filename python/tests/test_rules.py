"""Rule sets, terms and checks."""

import threading
from pathlib import Path

import pytest

import linkless

NUMBERS = """
use int
op z/0, s/1, tower/1, twice/1, both/2
rule ground: tower(0) => z
rule floor: tower(N) => s(tower(N - 1))
rule leaf: twice(0) => z
rule fork: twice(N) => both(twice(N - 1), twice(N - 1))
"""
COIN = "op toss/0, heads/0, tails/0  rule h: toss => heads  rule t: toss => tails"


def test_terms_are_built_and_taken_apart() -> None:
    rules = linkless.Rules.parse("use int  use string  op row/4")
    huge = -(10**5000)
    term = rules.term("row", 7, huge, "a text", rules.read("1 + 2"))
    assert term.symbol == "row"
    assert rules.term("flag", True) == rules.term("flag", rules.rewrite("1 < 2"))
    assert [part.value for part in term.arguments] == [7, huge, "a text", None]
    match rules.rewrite(term):
        case linkless.Term("row", (_, _, _, total)):
            assert (total.symbol, total.arguments, total.value) == (None, (), 3)
        case other:
            pytest.fail(repr(other))


def test_terms_are_equal_by_their_form_and_their_rules() -> None:
    rules = linkless.Rules("formula")
    assert len({rules.read("p & q"), rules.read("q & p"), rules.read("p | q")}) == 2
    assert rules.read("p") != linkless.Rules("formula").read("p")
    assert str(linkless.Rules("nnf").rewrite(rules.read("~(p | ~q)"))) == "~p & q"


def test_settings_reach_the_engine() -> None:
    with pytest.warns(linkless.Notice, match="the rule `t` can never fire"):
        assert str(linkless.Rules.parse(COIN).rewrite("toss")) == "heads"
    assert str(linkless.Rules.parse(COIN, disable=["h"]).rewrite("toss")) == "tails"
    assert str(linkless.Rules.parse(COIN, strategy="innermost(t)").rewrite("toss")) == "tails"
    scaled = "use int  param factor = 2  op scale/1  rule scale: scale(N) => factor * N"
    assert linkless.Rules.parse(scaled, parameters={"factor": 5}).rewrite("scale(3)").value == 15


def test_a_deep_term_needs_no_deep_stack() -> None:
    depth = 30_000
    found = []

    def work() -> None:
        rules = linkless.Rules.parse(NUMBERS)
        term = rules.rewrite(f"tower({depth})")
        found.extend([str(term) == "s(" * depth + "z" + ")" * depth, rules.read(str(term)) == term])
        found.append(term.arguments[0].symbol == "s")

    usual = threading.stack_size(256 * 1024)
    thread = threading.Thread(target=work)
    thread.start()
    threading.stack_size(usual)
    thread.join()
    assert found == [True] * 3


def test_a_term_that_is_huge_as_a_tree_still_shows_itself() -> None:
    rules = linkless.Rules.parse(NUMBERS)
    term = rules.read("z")
    for _ in range(200):
        term = rules.term("both", term, term)
    assert repr(term).startswith("<linkless.Term let $1 = both(")
    assert repr(term).endswith("...>")
    assert term in {rules.rewrite("twice(200)")}
    assert len(term._repr_html_() or "") in range(1000, 100_000)


def test_failed_tests_are_listed() -> None:
    rules = linkless.Rules.parse(COIN + "\ntest toss => heads\ntest toss => tails", disable="t")
    assert rules.test() == ["<rules>:3: expected toss => tails, but found heads"]


@pytest.mark.filterwarnings("ignore:.*can never fire")
def test_checks_give_verdicts_with_reasons() -> None:
    coin = linkless.Rules.parse(COIN)
    report = coin.check("confluence")
    assert report.verdict == "NO"
    assert "heads" in report.text and "method" in report.witness
    assert coin.check("confluence", ordered=True).verdict == coin.check("termination").verdict == "YES"
    assert linkless.Rules.parse(coin.complete()).check("confluence").verdict == "YES"
    assert linkless.Rules.parse("use formula  rule drop: and(A, B) => A").check("soundness").verdict == "NO"

    Path("loop.trs").write_text("(VAR x) (RULES f(x) -> f(f(x)))")
    assert linkless.check("loop.trs", "termination").verdict == "NO"


def test_bad_rules_and_terms_name_their_cause() -> None:
    with pytest.raises(linkless.InputError) as raised:
        linkless.Rules.parse("op f/1\nrule drop: f(X) => Y")
    assert raised.value.line == 2
    rules = linkless.Rules.parse(NUMBERS)
    with pytest.raises(linkless.InputError, match="expected one term, found 2"):
        rules.rewrite("z; z")
    with pytest.raises(linkless.InputError, match="another number of arguments"):
        rules.term("s")
    with pytest.raises(linkless.InputError, match="none of confluence"):
        rules.check("beauty")  # type: ignore[arg-type]
