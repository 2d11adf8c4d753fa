"""A binary program with 0/1 coefficients and no objective, and the ways to decide it."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ..._checks import one_of
from ...errors import MissingDependencyError, MtkitError
from ..clock import Clock
from .interrupts import interruptibly

# How to get each solver. python-mip cannot reach HiGHS through recent releases of highspy.
SOLVERS = {
    "CBC": "run `pip install --force-reinstall mip`",
    "HIGHS": "run `pip install highsbox`",
    "GUROBI": "install Gurobi and set GUROBI_HOME",
    "GRB": "install Gurobi and set GUROBI_HOME",
}
SPARE_STEPS = 100
# A solver that stops early with no verdict this many times in a row is broken.
MOST_FAILURES = 4


class Option(NamedTuple):
    """A pair of vertices that may be chosen. Sets of leaves of both trees are bit masks."""

    pair: tuple[int, int]
    covers: int  # the leaves under the pair
    blocks: int  # two chosen options never block the same leaf
    demands: tuple[int, ...]  # sets that must each have a covered leaf, if this one is chosen


class Program(NamedTuple):
    """Choose options, so that each demand has a covered leaf."""

    options: list[Option]
    demands: list[int]


def solve(program: Program, solver: str, clock: Clock) -> list[Option] | None:
    """Return a solution, or None if there is none.

    Most programs are plain, and a call to a solver costs milliseconds however plain they are. So
    a greedy pass comes first, which meets the scarcest demand and may take a few choices back.
    """
    trials: list[tuple[Program, int, list[Option]]] = [(program, 0, [])]
    for _ in range(len(program.demands) + SPARE_STEPS):
        clock.tick()
        (options, demands), covered, chosen = trials.pop()
        if not demands:
            return chosen
        if fitting := _scarcest(options, demands):
            best = min(fitting, key=lambda option: _waste(option, demands))
            if len(fitting) > 1:
                without = [option for option in options if option is not best]
                trials.append((Program(without, demands), covered, chosen))
            covered |= best.covers
            rest = Program(
                [option for option in options if not option.blocks & best.blocks],
                [demand for demand in (*demands, *best.demands) if not demand & covered],
            )
            trials.append((rest, covered, [*chosen, best]))
        elif not trials:
            return None
    return solve_by_mip(program, solver, clock)


def _scarcest(options: list[Option], demands: list[int]) -> list[Option]:
    """Return the options that meet the demand that has the fewest."""
    fewest = options
    for demand in demands:
        meeting = [option for option in options if option.covers & demand]
        if len(meeting) < len(fewest):
            fewest = meeting
        if len(meeting) < 2:
            break
    return fewest


def _waste(option: Option, demands: list[int]) -> float:
    """Return how many leaves an option uses up for each demand that it meets."""
    return option.blocks.bit_count() / sum(1 for demand in demands if demand & option.covers)


def satisfies(program: Program, chosen: list[Option]) -> bool:
    """Return whether some options solve a program."""
    covered = blocked = 0
    for option in chosen:
        if option.blocks & blocked:
            return False
        covered, blocked = covered | option.covers, blocked | option.blocks
    extra = (demand for option in chosen for demand in option.demands)
    return all(demand & covered for demand in (*program.demands, *extra))


def solver_name(solver: str) -> str:
    """Return a solver's name as python-mip spells it, which would take any other for CBC."""
    one_of(solver.upper() if isinstance(solver, str) else solver, "solver", list(SOLVERS))
    if solver.upper() != "CBC":
        new_model(solver.upper())
    return solver.upper()


def new_model(solver: str, name: str = "") -> Any:
    """Return an empty, silent python-mip model."""
    try:
        import mip

        model = mip.Model(name, solver_name=solver)
    except Exception as error:  # python-mip raises a different type for each solver
        raise MissingDependencyError(
            f"python-mip cannot load the solver {solver}; {SOLVERS[solver]}, or choose another"
        ) from error
    model.verbose = 0
    return model


def solve_by_mip(program: Program, solver: str, clock: Clock) -> list[Option] | None:
    """Return a solution, or None if there is none."""
    # A solver cannot be stopped, so it runs in growing slices.
    seconds, relaxed, failures = 1.0, True, 0
    while True:
        model, variables = _model(program, solver, clock, relaxed)
        clock.tick()
        allowed = max(min(seconds, clock.remaining), 0.01)
        before = _times()
        status = interruptibly(partial(model.optimize, max_seconds=allowed), clock)
        # CBC can mistake running out of time for infeasibility, by whichever clock it reads.
        taken = [now - then for now, then in zip(_times(), before, strict=True)]
        in_time = max(taken) < 0.8 * allowed
        found = status.name in ("OPTIMAL", "FEASIBLE")
        values = zip(program.options, variables, strict=True)
        chosen = [option for option, variable in values if found and variable.x > 0.5]
        model.solver = None  # the model is on a cycle, and would hold the solver's memory
        if satisfies(program, chosen):
            return chosen
        if in_time and status.name in ("INFEASIBLE", "INT_INFEASIBLE"):
            return None
        if found and relaxed:
            relaxed = False
        elif not in_time:
            seconds, failures = 2 * seconds, 0
        # Where CBC does get a Ctrl-C, it just stops. Ask again.
        elif (failures := failures + 1) == MOST_FAILURES:
            raise MtkitError(
                f"the solver {solver} gave no usable answer (status {status.name}); "
                "try another solver, or mtkit.distance"
            )


def _times() -> tuple[float, float, float]:
    """Return steady time, CPU time, and the time of day, which jumps when a laptop wakes."""
    return time.perf_counter(), time.process_time(), time.time()


def _model(program: Program, solver: str, clock: Clock, relaxed: bool) -> tuple[Any, list[Any]]:
    """Return the model, and the variable of each option.

    Once the inner pairs are fixed, the pairs of leaves form a flow problem, whose corners are
    whole anyway. `relaxed` makes them continuous, or the solver would try every permutation.
    """
    import mip

    model = new_model(solver)
    model.preprocess = model.cuts = 0  # on these programs they cost more than they save
    model.add_var(var_type=mip.BINARY)  # CBC prints a log when no variable is an integer
    zero = model.add_var(ub=0)  # python-mip is not to be trusted with empty rows
    variables = []
    blocking: dict[int, list[Any]] = {}
    demanding: dict[int, dict[int, list[Any]]] = {}
    for option in program.options:
        clock.tick()
        fractional = relaxed and option.covers.bit_count() == 2
        variables.append(model.add_var(ub=1, var_type=mip.CONTINUOUS if fractional else mip.BINARY))
        for leaf in _bits(option.blocks):
            blocking.setdefault(leaf, []).append(variables[-1])
        for demand in option.demands:
            demanding.setdefault(demand, {}).setdefault(option.pair[0], []).append(variables[-1])

    def total(terms: list[Any]) -> Any:
        clock.tick()
        return mip.LinExpr(terms, [1.0] * len(terms))

    def cover(demand: int) -> Any:
        both = zip(program.options, variables, strict=True)
        return total([variable for option, variable in both if option.covers & demand] or [zero])

    for rivals in blocking.values():
        model.add_constr(total(rivals) <= 1)
    for demand in program.demands:
        model.add_constr(cover(demand) >= 1)
    for demand, askers in demanding.items():
        if demand not in program.demands:
            met = model.add_var(var_type=mip.BINARY)
            model.add_constr(cover(demand) >= met)
            for rivals in askers.values():  # they share a vertex, so at most one is chosen
                model.add_constr(total(rivals) <= met)
    return model, variables


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield mask & -mask
        mask &= mask - 1
