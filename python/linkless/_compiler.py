"""Running a calculus on a formula."""

from decimal import Decimal

from . import _native
from ._circuit import Circuit
from ._errors import InputError, notify
from ._formula import FormulaLike, as_formula
from ._rules import Rules
from ._values import Literals, Path, Scope, bounds, figure, literal_texts, natural, scope_text


def compile(
    formula: FormulaLike | Circuit,
    *,
    keep: Scope | None = None,
    forget: Scope | None = None,
    rules: Rules | Path | None = None,
    order: Scope | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
) -> Circuit:
    """Compile a formula to a d-DNNF.

    Args:
        formula: A `Circuit`, a `Formula`, a path, clauses as lists of ints, or PySAT's `CNF`.
        keep: Project onto these. The default is what the file's `c p show` lines name, or else all.
        forget: Project onto all but these.
        rules: The calculus: `Rules`, a path or a bundled name. The default is `ddnnf`, and `hyper` for TPTP.
        order: The atoms to split on first, for a calculus that follows an order, as `obdd` does.
        threads: The most threads to use. The default is one for each core. The result is the same.
        timeout: In seconds.
        max_memory: In bytes, for the whole process.

    >>> compile([[1, 2], [-1, 3]], keep=[2, 3]).count()
    3
    """
    read = native_formula(formula)
    notify_of_losses(read)
    return Circuit(task(read, keep, forget, rules, "ddnnf", order, threads).compile(bounds(timeout, max_memory)))


def project(
    formula: FormulaLike | Circuit,
    *,
    keep: Scope | None = None,
    forget: Scope | None = None,
    rules: Rules | Path | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
) -> Circuit:
    """Project onto some literals by the cheapest route. The arguments are those of `compile`.

    The result need not be a d-DNNF. For one that answers every query, use `compile` with `keep`. For one that is
    to be saved as `"cnf"`, the calculus `rules="slice"` suits best.

    >>> project([[-1, 2], [-2, 3]], forget=[2]).text("formula")
    '~x1 | x3\\n'
    """
    read = native_formula(formula)
    if keep is None and forget is None and not read.has_scope():
        raise InputError("say what to project onto, with `keep` or `forget`")
    notify_of_losses(read)
    return Circuit(task(read, keep, forget, rules, "project", None, threads).project(bounds(timeout, max_memory)))


def count(
    formula: FormulaLike | Circuit,
    *,
    assume: Literals = (),
    keep: Scope | None = None,
    forget: Scope | None = None,
    rules: Rules | Path | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
) -> int | Decimal:
    """Count the models exactly, without keeping a circuit. The arguments are those of `compile`.

    Only models with the literals of `assume` are counted. If the file has weights, the result is their sum, as a
    `Decimal` of 20 digits.

    >>> count([[1, 2], [-1, 3]])
    4
    """
    read = native_formula(formula)
    if assumed := literal_texts(assume):
        read = read.assuming(",".join(assumed))
    return figure(*task(read, keep, forget, rules, "ddnnf", None, threads).count(bounds(timeout, max_memory)))


def native_formula(formula: FormulaLike | Circuit) -> _native.Formula:
    """The input as the extension module takes it."""
    return formula._native.formula() if isinstance(formula, Circuit) else as_formula(formula)._native


def task(
    formula: _native.Formula,
    keep: Scope | None,
    forget: Scope | None,
    rules: Rules | Path | None,
    usual_calculus: str,
    order: Scope | None,
    threads: int | None,
) -> _native.Task:
    """What the three functions share."""
    if keep is not None and forget is not None:
        raise InputError("give `keep` or `forget`, and not both")
    if threads is not None and natural(threads, "threads") == 0:
        raise InputError("`threads` must be at least 1")
    if rules is None:
        rules = "hyper" if formula.is_tptp() else usual_calculus
    calculus = rules if isinstance(rules, Rules) else Rules(rules)
    return _native.Task(formula, calculus._native, scope_text(keep), scope_text(forget), scope_text(order), threads)


def notify_of_losses(formula: _native.Formula) -> None:
    """Say what of the file a circuit will not have."""
    if formula.is_weighted():
        notify("a circuit does not hold the file's weights; give its queries the file as `weights`")
    if factor := formula.factor():
        notify(f"a circuit cannot hold the file's factor; multiply its counts by {factor}")
