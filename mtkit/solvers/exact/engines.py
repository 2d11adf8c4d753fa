"""The two SAT solvers, behind one interface that works in short slices."""

from typing import Any

from ..clock import Clock


class Minicard:
    """Takes at-most-one constraints as they are, which keeps large models quick to build.

    Gluecard would too, but heeds a budget only when it restarts, which can take many seconds.
    """

    WORK_A_SLICE = 50_000

    def __init__(self) -> None:
        from pysat import solvers

        self.solver = solvers.Minicard()

    def at_most_one(self, variables: list[int], spare: int) -> int:
        """Add the constraint, and return how many variables from `spare` on it took."""
        self.solver.add_atmost(variables, 1)
        return 0

    def solve_slice(self, clock: Clock) -> Any:
        """Work a little, and return True, False or None."""
        clock.tick()
        self.solver.prop_budget(50_000)
        # Expecting an interrupt keeps it from catching Ctrl-C itself.
        return self.solver.solve_limited(expect_interrupt=True)


class Cadical:
    """Better at long proofs, but it cannot be interrupted, so it only gets small models."""

    WORK_A_SLICE = 150_000

    def __init__(self) -> None:
        from pysat.solvers import Cadical195

        self.solver = Cadical195()

    def at_most_one(self, variables: list[int], spare: int) -> int:
        """Add the constraint, and return how many variables from `spare` on it took."""
        add, taken = self.solver.add_clause, 0
        while True:
            # A group of three gives way to one new variable that says "one of these".
            size = 4 if len(variables) <= 4 else 3
            group, variables = variables[:size], variables[size:]
            for i, x in enumerate(group):
                for y in group[:i]:
                    add([-x, -y])
            if not variables:
                return taken
            for x in group:
                add([-x, spare + taken])
            variables.insert(0, spare + taken)
            taken += 1

    def solve_slice(self, clock: Clock) -> Any:
        """Work a little, and return True, False or None."""
        self.solver.conf_budget(1000)
        # On the main thread it would catch Ctrl-C itself, and jump out of its own code.
        return clock.wait_for(self.solver.solve_limited)
