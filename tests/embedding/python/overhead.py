"""Prints what a call from Python costs beyond the C step, for the installed package of swing.safe.yaml.

The same steps are taken in a loop of C and in a loop of Python, by turns. Give it the folder that `generate` wrote.
"""

import ctypes
import math
import statistics
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path
from time import thread_time
from typing import Any, NamedTuple

import numpy as np
from swing_controller import Batch, Controller

STEPS, TURNS, BATCH = 2000, 100, 100

LOOP = """
#include "swing_controller.h"
void run(const double *states, const double *wishes, int steps)
{
    swing_controller controller;
    double input[1];
    swing_controller_init(&controller);
    for (int i = 0; i < steps; i++) swing_controller_filter(&controller, states + 2 * i, wishes + i, input);
}
"""


def record() -> tuple[list[list[float]], list[list[float]]]:
    """A closed loop in which the filter is sometimes needed."""
    controller, angle, rate, states, wishes = Controller(), 0.0, 0.0, [], []
    for step in range(STEPS):
        states.append([angle, rate])
        wishes.append([30 * (0.8 * math.sin(step / 200) - angle) - 8 * rate])
        acceleration = 9.81 * math.sin(angle) + float(controller.filter(states[-1], wishes[-1])[0][0]) / 1.3
        angle, rate = angle + 0.01 * rate + 0.00005 * acceleration, rate + 0.01 * acceleration
    return states, wishes


class State(NamedTuple):
    angle: float
    rate: float


class Wish(NamedTuple):
    torque: float


def build_loop(sources: Path) -> ctypes.CDLL:
    """With the options that the package's own build gets."""
    folder = Path(tempfile.mkdtemp())
    (folder / "loop.c").write_text(LOOP)
    flags = [*sysconfig.get_config_var("CFLAGS").split(), "-ffp-contract=off", "-shared", "-fPIC", f"-I{sources}"]
    files = [folder / "loop.c", sources / "swing_controller.c"]
    subprocess.run(["cc", "-w", *flags, *files, "-lm", "-o", folder / "loop.so"], check=True)
    return ctypes.CDLL(str(folder / "loop.so"))


def in_python(steps: list[tuple[Any, Any]]) -> Callable[[], None]:
    def run() -> None:
        controller = Controller()
        for state, wish in steps:
            controller.filter(state, wish)

    return run


def microseconds(run: Callable[[], object]) -> float:
    start = thread_time()
    run()
    return 1e6 * (thread_time() - start) / STEPS


def main() -> None:
    states, wishes = record()
    state_array, wish_array = np.array(states), np.array(wishes)
    loop = build_loop(Path(sys.argv[1]) / "c")
    batch = Batch(BATCH)
    batch_steps = [(np.tile(state, (BATCH, 1)), np.tile(wish, (BATCH, 1))) for state, wish in zip(states, wishes)]
    named = [({"angle": angle, "rate": rate}, {"torque": wish}) for (angle, rate), (wish,) in zip(states, wishes)]

    def in_c() -> None:
        loop.run(ctypes.c_void_p(state_array.ctypes.data), ctypes.c_void_p(wish_array.ctypes.data), STEPS)

    def in_batch() -> None:
        batch.reset()
        for step in batch_steps:
            batch.filter(*step)

    print(f"The C step takes {statistics.median(microseconds(in_c) for _ in range(TURNS)):.2f} us. Python adds:")
    for name, run, count in [
        ("arrays", in_python(list(zip(state_array, wish_array))), 1),
        ("lists", in_python(list(zip(states, wishes))), 1),
        ("dictionaries", in_python(named), 1),
        ("named tuples", in_python([(State(*state), Wish(*wish)) for state, wish in zip(states, wishes)]), 1),
        (f"a batch of {BATCH}, for each", in_batch, BATCH),
    ]:
        turns = [microseconds(run) / count - microseconds(in_c) for _ in range(max(5, TURNS // count))]
        print(f"  {statistics.median(turns):5.2f} us with {name}")


if __name__ == "__main__":
    main()
