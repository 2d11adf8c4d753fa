"""The two SAT solvers, behind one interface that works in short slices."""

from typing import Any

from ..clock import Clock


class Gluecard:
    """Takes at-most-one constraints as they are, which keeps large models quick to build."""

    def __init__(self) -> None:
        from pysat.solvers import Gluecard4

        self.solver = Gluecard4()

    def at_most_one(self, variables: list[int], spare: int) -> int:
        """Add the constraint, and return how many variables from `spare` on it took."""
        self.solver.add_atmost(variables, 1)
        return 0

    def solve_slice(self, clock: Clock) -> Any:
        """Work a little, and return True, False or None."""
        self.solver.prop_budget(150_000)
        # It looks at its limits only when it restarts, so it may have to be left behind.
        # Expecting an interrupt makes it release the interpreter.
        try:
            return clock.wait_for(lambda: self.solver.solve_limited(expect_interrupt=True))
        except BaseException:
            self.solver.interrupt()
            raise


class Cadical:
    """Better at long proofs, but it cannot be interrupted, so it only gets small models."""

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
        self.solver.conf_budget(4000)
        # On the main thread it would catch Ctrl-C itself, and jump out of its own code.
        return clock.wait_for(self.solver.solve_limited)
