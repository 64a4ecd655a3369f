"""The examples in the manual and in the docstrings run."""

import doctest
import importlib
import pkgutil
import re

import pytest

import linkless


def test_the_examples_of_the_manual(request: pytest.FixtureRequest) -> None:
    page = request.config.rootpath / "docs/python.md"
    # A fence would be taken for a line of output.
    text = re.sub("(?m)^```.*", "", page.read_text(encoding="utf-8"))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0))
    assert outcome.failed == 0
    assert outcome.attempted >= 15


def test_the_examples_of_the_docstrings() -> None:
    parts = [importlib.import_module(f"linkless.{part.name}") for part in pkgutil.iter_modules(linkless.__path__)]
    outcomes = [doctest.testmod(module) for module in [linkless, *parts]]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) >= 7


def test_all_that_is_public_has_a_docstring() -> None:
    for name in set(linkless.__all__) - {"__version__"}:
        item = getattr(linkless, name)
        assert item.__doc__, name
        for member, value in vars(item).items():
            if not member.startswith("_") and (callable(value) or isinstance(value, property)):
                assert value.__doc__, f"{name}.{member}"
