"""Trouble with numba or its cache may cost speed, and nothing else."""

import os
import subprocess
import sys

import numpy as np
import pytest

from mtkit import _loops

MODULE = """
import numpy as np
from mtkit._loops import poll
from mtkit.solvers.timed_loop import TimedLoop
from terms import term

@TimedLoop
def total(values):
    found = 0
    for x in values:
        poll()
        found += term(x)
    return found
"""
SUBROUTINE = """
from mtkit._loops import inlined

@inlined
def term(x):
    return x * {factor}
"""
AT_ONCE = "print(total(np.ones(300_001, int)), total.compiled is not None)"
AGAINST_A_CLOCK = """
from mtkit.solvers import clock, timed_loop
timed_loop.COMPILE_AFTER_SECONDS = 0
ways = []
for _ in range(4):
    assert total.run(clock.Clock(None), np.ones(9, int), large=True) == 18
    ways.append(total.compiled is not None)
    if total._compiler:
        total._compiler.join()
print(*ways)
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "summing.py").write_text(MODULE)

    def run(code, factor=2, **variables):
        (tmp_path / "terms.py").write_text(SUBROUTINE.format(factor=factor))
        done = subprocess.run(
            [sys.executable, "-B", "-c", f"from summing import *\n{code}"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | variables,
            capture_output=True,
            text=True,
        )
        assert not done.stderr
        return done.stdout.strip()

    return run


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_an_empty_cache_file_is_replaced(run, tmp_path, ending):
    assert run(AT_ONCE) == "600002 True"
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(b"")
    assert run(AT_ONCE) == "600002 True"
    assert file.stat().st_size > 0


def test_a_cache_that_cannot_be_read_or_written(run, tmp_path):
    run(AT_ONCE)
    for file in list(tmp_path.rglob("*.nb?")):
        file.unlink()
        file.mkdir()
    assert run(AT_ONCE) == "600002 True"
    assert run(AGAINST_A_CLOCK) == "False False True True"


def test_another_process_compiles_while_the_loop_is_interpreted(run):
    assert run(AGAINST_A_CLOCK) == "False True True True"
    assert run(AGAINST_A_CLOCK) == "True True True True"


def test_calls_with_short_limits_get_the_machine_code_in_the_end(run):
    code = """
from mtkit.solvers.clock import Clock
for _ in range(200):
    with Clock(0.3) as clock:
        total.run(clock, np.ones(10**6, int))
print(total.compiled is not None)
"""
    run(AT_ONCE)
    assert run(code) == "True"


def test_a_changed_subroutine_is_compiled_again(run):
    assert run(AT_ONCE) == "600002 True"
    assert run(AT_ONCE, factor=3) == "900003 True"


def test_undocumented_options_that_numba_no_longer_has_are_left_out(run):
    code = "import types, mtkit._loops\nmtkit._loops.sys = types.SimpleNamespace(modules={})\n"
    options = "\nfrom mtkit._loops import _options\nprint(*_options())"
    assert run(code + AT_ONCE + options) == "600002 True\nerror_model"


def test_without_the_compiler_a_loop_heeds_the_time_limit(run):
    assert run(AT_ONCE, NUMBA_DISABLE_JIT="1") == "600002 False"
    code = """
from mtkit.solvers.clock import Clock
with Clock(1) as clock:
    total.run(clock, np.broadcast_to(1, 10**12), large=True)
    print("finished")
print(total.compiled)
"""
    assert run(code, NUMBA_DISABLE_JIT="1") == "None"


def test_bits_of_words():
    for word in np.random.default_rng(0).integers(-(2**63), 2**63, 200).tolist():
        word = word >> (word % 50) or 1
        bits = [k for k in range(64) if word >> k & 1]
        assert (_loops.lowest_bit(word), _loops.highest_bit(word)) == (bits[0], bits[-1])
