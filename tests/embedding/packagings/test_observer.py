"""The servo, which measures no speed and acts late, and the plane, which has a backup: in each packaging."""

import math
import pickle
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
from driven_fmu import DrivenFmu
from fmpy.validation import validate_fmu
from support import Array, generate, hold

BACKUP = 512

# From the angle, and a torque that took the place of the last one: a torque, whether it is safe, and the rate's bounds.
ServoStep = Callable[[float, float | None], tuple[float, bool, float, float]]


def drive_servo(step: ServoStep) -> None:
    """Each torque arrives two samples late. For the first 0.2 s the drive is off, and applies 0."""
    state, queue = np.zeros(2), [0.0, 0.0]
    for k in range(400):
        torque, is_safe, low, high = step(state[0], 0.0 if 0 < k <= 20 else None)
        assert is_safe
        assert low <= state[1] <= high
        queue.append(0 if k < 20 else torque)
        state = hold(state, queue.pop(0))
        assert state[0] < 0.5
    assert state[0] > 0.2
    assert high - low < 1


def fly_at_the_fence(step: Callable[[Array], tuple[float, int, bool, float]]) -> None:
    """The step gives a bank for a pilot who wishes for none, the status, whether it is safe, and the reserve."""
    x, y, heading, backups = 250.0, 0.0, 0.0, 0
    for _ in range(600):
        bank, status, is_safe, reserve = step(np.array([x, y, heading]))
        assert is_safe
        assert 0 < reserve <= 13

        # Only a step that follows an older plan has less than the whole horizon in reserve.
        assert bool(status & BACKUP) == (reserve < 12.99)
        backups += bool(status & BACKUP)
        turn = 9.81 * bank / 20 * 0.02
        chord = 20 * 0.02 * float(np.sinc(turn / 2 / math.pi))
        x, y = x + chord * math.cos(heading + turn / 2), y + chord * math.sin(heading + turn / 2)
        heading += turn
        assert x < 400
    assert heading > 1
    assert backups > 0


def assert_plan_circles(low: Array, high: Array) -> None:
    """From (100, -100), the law turns left at full bank, after at most 0.2 s straight ahead."""
    radius = 20**2 / 9.81
    assert low.shape == high.shape == (8, 3)
    assert (low <= high).all()
    x, y, heading = ((low + high) / 2).T
    np.testing.assert_allclose(x, 100 + radius * np.sin(heading), atol=5)
    np.testing.assert_allclose(y, -100 + radius * (1 - np.cos(heading)), atol=5)
    assert heading[-1] == pytest.approx(13 * 20 / radius, abs=0.2)


def fmu_of(spec: str, version: str, folder: Path) -> DrivenFmu:
    generate(spec, folder, "--language", "fmu", "--fmi", version)
    assert validate_fmu(str(folder / f"{spec}.fmu")) == []
    return DrivenFmu(folder / f"{spec}.fmu")


def test_the_servo_in_python(package: Callable[..., ModuleType]) -> None:
    by_name, by_place = package("servo").Controller(), package("servo").Controller()

    def step(angle: float, applied: float | None) -> tuple[float, bool, float, float]:
        nonlocal by_place
        by_place = pickle.loads(pickle.dumps(by_place))
        if applied is not None:
            by_name.set_applied_input({"torque": applied})
            by_place.set_applied_input([applied])
        torque, status = by_name.filter({"angle": angle}, 15)
        assert by_place.filter([angle, 1e6], 15) == (torque, status)
        return torque[0], status.is_safe, by_name.state_low[1], by_name.state_high[1]

    drive_servo(step)
    assert by_name.theta_low[0] <= 1.3 <= by_name.theta_high[0]
    with pytest.raises(ValueError, match="'rate' is missing"):
        by_name.margins_at({"angle": 0})
    assert [by_name.is_inside_safe_set({"angle": angle}) for angle in (0, 0.6)] == [True, False]
    with pytest.raises(ValueError, match=r"keeps a place for what is not measured \(rate\)"):
        by_name.filter([0.1], 0)


def test_the_servo_as_an_fmu(tmp_path: Path) -> None:
    fmu = fmu_of("servo", "2", tmp_path)
    assert "rate" not in fmu.variables

    def step(angle: float, applied: float | None) -> tuple[float, bool, float, float]:
        fmu.set({"angle": angle, "nominal.torque": 15})
        fmu.set({"set_applied_input": applied is not None, "applied_input.torque": 9 if applied is None else applied})
        fmu.step()
        return fmu["torque"], fmu["is_safe"], fmu["state_low.rate"], fmu["state_high.rate"]

    drive_servo(step)


def test_the_plane_in_python(package: Callable[..., ModuleType]) -> None:
    controller = package("plane").Controller()

    def step(state: Array) -> tuple[float, int, bool, float]:
        (bank,), status = controller.filter(state, 0)
        return bank, status, status.is_safe, controller.reserve

    fly_at_the_fence(step)
    controller.reset()
    step(np.array([100, -100, 0]))
    assert_plan_circles(controller.plan_low, controller.plan_high)


def test_the_plane_as_an_fmu(tmp_path: Path) -> None:
    fmu = fmu_of("plane", "3", tmp_path)

    def step(state: Array) -> tuple[float, int, bool, float]:
        fmu.set(dict(zip(["x", "y", "heading"], state)))
        fmu.step(0.02)
        return fmu["tan_bank"], fmu["status"], fmu["is_safe"], fmu["reserve"]

    def corners(name: str) -> Array:
        return np.array([[fmu[f"{name}[{k}].{state}"] for state in ("x", "y", "heading")] for k in range(8)])

    fly_at_the_fence(step)
    fmu.set({"reset": True})
    step(np.array([100, -100, 0]))
    assert_plan_circles(corners("plan_low"), corners("plan_high"))
    assert fmu.variables["plan_high[0].x"].causality == "local"
    assert "least" in fmu.variables["lambda_low.tan_bank"].description
    assert "most" in fmu.variables["lambda_high.tan_bank"].description
