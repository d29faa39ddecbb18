"""Runs the tool, and a true plant that shares no code with it."""

import csv
import math
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

HERE = Path(__file__).parent


def spec_path(name: str) -> Path:
    own = HERE / f"{name}.safe.yaml"
    return own if own.exists() else HERE.parents[2] / "specs" / own.name


def generate(spec: str, folder: Path, *options: str) -> None:
    subprocess.run(["safecodegen", "generate", spec_path(spec), "--out", folder, *options], check=True)


def simulate(spec: str, folder: Path) -> dict[str, Array]:
    """The columns of the tool's own run of the scenario."""
    path = folder / f"{spec}.csv"
    subprocess.run(["safecodegen", "simulate", spec_path(spec), "--csv", path], check=True)
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0]}


def hold(state: Array, torque: float, seconds: float = 0.01) -> Array:
    """The pendulum with a mass of 1.3, by four steps of the classical Runge-Kutta method."""

    def rate(x: Array) -> Array:
        return np.array([x[1], 9.81 * math.sin(x[0]) + torque / 1.3])

    h = seconds / 4
    for _ in range(4):
        k1 = rate(state)
        k2 = rate(state + h / 2 * k1)
        k3 = rate(state + h / 2 * k2)
        state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(state + h * k3))
    return state


def wish_at(state: Array) -> float:
    """The nominal input of calm.safe.yaml."""
    return float(30 * (0.8 - state[0]) - 8 * state[1])


def assert_loop_is_simulated(step: Callable[[Array, float], tuple[float, int]], simulated: dict[str, Array]) -> None:
    """Closes the loop of calm.safe.yaml around a function from a state and a wish to a torque and a status."""
    state, rows = np.zeros(2), []
    for _ in simulated["t"]:
        torque, status = step(state, wish_at(state))
        rows.append([*state, torque, status])
        state = hold(state, torque)
    expected = np.column_stack([simulated[name] for name in ("angle", "rate", "torque", "status")])
    np.testing.assert_allclose(rows, expected, rtol=0, atol=1e-7)
    assert 0.45 < state[0] < 0.5
