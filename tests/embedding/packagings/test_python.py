import copy
import gc
import math
import pickle
import subprocess
import sys
from collections import namedtuple
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pytest
from support import Array, assert_loop_is_simulated, generate, hold, simulate, wish_at

Installer = Callable[..., ModuleType]


@pytest.fixture
def calm(package: Installer) -> Any:
    return package("calm")


@pytest.fixture
def hall(package: Installer) -> Any:
    return package("hall")


def test_a_loop_has_the_numbers_of_simulate(calm: Any, calm_run: dict[str, Array]) -> None:
    controller, masses = calm.Controller(), []

    def step(state: Array, wish: float) -> tuple[float, int]:
        (torque,), status = controller.filter(state, wish)
        assert status.is_safe
        assert controller.is_proved("tilt.max")
        assert calm.MARGINS.label(controller.margins)["tilt.max"] == 0.5 - state[0]
        masses.append(controller.theta[0])
        return torque, status

    assert_loop_is_simulated(step, calm_run)
    assert masses[-1] == pytest.approx(calm_run["theta.mass"][-1], abs=1e-6)
    assert controller.contradictions == 0


def test_an_adaptive_controller_in_float_replays_a_simulated_run(package: Installer, tmp_path: Path) -> None:
    mass, run = package("pillar-mass", "--precision", "float"), simulate("pillar-mass", tmp_path)
    controller = mass.Controller()
    for k in range(300):
        state = {name: run[name][k] for name in mass.STATES}
        inputs, _ = controller.step(state, [run[f"wish.{name}"][k] for name in mass.INPUTS])
        np.testing.assert_allclose(inputs, [run[name][k] for name in mass.INPUTS], atol=2e-3)
        assert controller.error_norm == pytest.approx(run["error"][k], abs=1e-3)
        assert controller.soft_margin == pytest.approx(run["hbar"][k], rel=1e-4)


@pytest.mark.parametrize(
    "state",
    [
        (0.25, 0.375),
        np.array([0.25, 0.375]),
        np.array([0.25, 0.375], dtype=np.float32),
        np.array([0.25, 0.375], dtype=">f8"),
        np.array([0.375, 9, 0.25])[::-2],
        np.frombuffer(b"-" + np.array([0.25, 0.375]).tobytes(), offset=1),
        [np.float32(0.25), np.float16(0.375)],
        {"rate": 0.375, "angle": 0.25},
        namedtuple("Backwards", "rate angle")(0.375, 0.25),
        np.array([(0.375, 0.25)], dtype=[("rate", "f8"), ("angle", "f8")])[0],
    ],
)
def test_each_form_of_a_state_means_the_same(calm: Any, state: Any) -> None:
    expected, _ = calm.Controller().filter([0.25, 0.375], [15.0])
    for wish in (15, [15], np.array([15]), {"torque": 15}):
        torque, status = calm.Controller().filter(state, wish)
        assert (torque, status) == (expected, calm.Status.MODIFIED)


@pytest.mark.parametrize(
    "state",
    [
        np.array([1, -2]),
        np.array([1, -2], dtype=np.int32),
        np.array([-2, 9, 1], dtype=np.longlong)[::-2],
        [np.int64(1), np.float32(-2)],
        namedtuple("Backwards", "rate angle")(-2, 1.0),
    ],
)
def test_the_usual_forms_are_read_with_no_call_into_python(calm: Any, state: Any, monkeypatch: Any) -> None:
    expected = calm.Controller().margins_at([1.0, -2.0]).tolist()
    monkeypatch.delattr(calm.Names, "array")
    assert calm.Controller().margins_at(state).tolist() == expected


def test_the_c_builds_with_no_warning_under_pythons_own_flags(tmp_path: Path) -> None:
    generate("servo", tmp_path, "--language", "c")
    flags = ["-O2", "-fwrapv", "-Wall", "-Werror"]
    subprocess.run(["gcc", *flags, "-c", "servo_controller.c"], cwd=tmp_path, check=True)


@pytest.mark.parametrize(
    ("state", "error", "words"),
    [
        ([0.1], ValueError, r"state has the shape \(1,\), and needs \(2,\). The names are angle, rate"),
        (np.zeros(3), ValueError, "shape"),
        (np.zeros((2, 1)), ValueError, "shape"),
        (np.zeros((1, 2)), ValueError, "shape"),
        (np.zeros(0), ValueError, "shape"),
        (0.1, ValueError, "shape"),
        ([0, [1, 2]], ValueError, "not an array"),
        ({"angle": 0}, ValueError, "'rate' is missing"),
        ({"angle": 0, "rate": 0, "speed": 0}, ValueError, "there is no 'speed'"),
        (namedtuple("Other", "angle speed")(0, 0), ValueError, "there is no 'speed'"),
        ({"angle": 0, "rate": "1"}, TypeError, "real numbers"),
        (["0", "1"], TypeError, "real numbers"),
        ([0, None], TypeError, "real numbers"),
        (np.zeros(2, dtype=complex), TypeError, "real numbers"),
        (np.ma.array([0.0, 1.0], mask=[False, True]), ValueError, "masked"),
        (bytes(16), TypeError, "real numbers"),
        (None, TypeError, "real numbers"),
    ],
)
def test_a_bad_state_raises_and_changes_nothing(calm: Any, state: Any, error: type[Exception], words: str) -> None:
    controller = calm.Controller()
    before = pickle.dumps(controller)
    with pytest.raises(error, match=words):
        controller.filter(state, [1])
    assert pickle.dumps(controller) == before


def test_a_status_is_an_int_flag(calm: Any) -> None:
    controller = calm.Controller()
    held, _ = controller.filter([0, 0], 1)
    torque, status = controller.filter([math.nan, 0], 2)
    assert (status, status.is_safe, torque) == (calm.Status.NOT_FINITE, False, held)
    assert not controller.is_proved(-1)
    with pytest.raises(KeyError, match="no 'tilt'"):
        controller.is_proved("tilt")
    both = calm.Status.MODIFIED | calm.Status.SATURATED
    assert (both, both.is_safe, f"{both}", str(calm.Status(0))) == (3, True, "MODIFIED|SATURATED", "UNCHANGED")
    assert calm.is_safe([0, 3, 256, 512]).tolist() == [True, True, False, True]


def test_derivatives_that_are_left_out_count_as_zero(calm: Any) -> None:
    def track(*derivatives: Any) -> float:
        return float(calm.Controller().track([0, 0], {"angle": 0.01}, *derivatives)[0][0])

    assert track([]) == track([[0], [0]]) == pytest.approx(track())
    assert track([[0.1]]) == track(np.array([[0.1], [0], [7]])) == track([{"angle": 0.1}]) > track()
    assert track([[0], [1]]) - track() == pytest.approx(1)  # The guess of the mass.
    with pytest.raises(ValueError, match="derivatives"):
        track(np.zeros((2, 2)))


def test_reset_takes_estimates_within_their_sets(hall: Any) -> None:
    controller = hall.Controller()
    controller.reset({"class": 0.5, "bias": 0.6})
    with pytest.raises(ValueError, match="outside"):
        controller.reset([0.9, 0.9])
    assert (controller.theta.tolist(), controller.lambda_.tolist()) == ([0.5, 0.6], [1])
    controller.reset()
    assert controller.theta.tolist() == [0.2, 0.2]


def test_parameters_and_tables_move_the_margins(hall: Any) -> None:
    controller = hall.Controller()

    def margin(name: str) -> float:
        return float(controller.margins_at({"θ": 1, "status": 0})[hall.MARGINS.index(name)])

    controller.parameters["mode"] = 4
    controller.parameters.update(push=0.5)
    with pytest.raises(ValueError, match="no 'pull'"):
        controller.parameters.update(mode=1, pull=1)
    with pytest.raises(KeyError, match="no 'pull'"):
        controller.parameters["pull"] = 1
    assert (dict(controller.parameters), margin("wall")) == ({"mode": 4, "push": 0.5}, 3.5)

    floors, roofs = controller.tables["floors"], controller.tables["roofs"]
    floors[-1], roofs[2] = -1, {"sag": 0.5, "roof": 3}
    assert (margin("floors"), margin("roofs")) == (2, 2.5)
    assert [row.tolist() for row in roofs] == [[6, 0], [7, 1], [3, 0.5]]
    roofs.enable(2, False)
    assert (roofs.is_enabled(2), roofs.is_enabled(0), margin("roofs")) == (False, True, 5)
    with pytest.raises(IndexError, match="floors"):
        floors[2] = 0
    with pytest.raises(ValueError, match="shape"):
        roofs[0] = [1]
    with pytest.raises(ValueError, match="read-only"):
        roofs[0][0] = 1

    controller.set_parameters([9, 0])
    assert hall.Status.PARAMETER_OUT_OF_RANGE in controller.filter([0, 0], 0)[1]


def test_copies_go_on_alike_and_apart_even_in_another_process(hall: Any) -> None:
    controller = hall.Controller()
    controller.parameters["mode"] = 1
    for k in range(50):
        controller.filter([0.01 * k, 0.3], 5)
    twins = [controller.copy(), copy.copy(controller), copy.deepcopy(controller)]
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer).filter([0.6, 0.9], 20)[0][0])"
    printed = subprocess.check_output([sys.executable, "-c", program], input=pickle.dumps(controller))

    (expected,), _ = controller.filter([0.6, 0.9], 20)
    assert [float(printed), *(twin.filter([0.6, 0.9], 20)[0][0] for twin in twins)] == [expected] * 4
    assert hall.Controller().filter([0.6, 0.9], 20)[0][0] != expected


def test_another_controllers_state_is_refused(calm: Any, hall: Any) -> None:
    with pytest.raises(ValueError, match="another spec"):
        calm.Controller().__setstate__(hall.Controller().__getstate__())
    with pytest.raises(TypeError, match="memory"):
        calm.Batch([hall.Controller()]).filter([[0, 0]], [[0]])


def test_a_batch_steps_as_its_controllers_would_alone(calm: Any) -> None:
    batch, alone = calm.Batch(3), [calm.Controller() for _ in range(3)]
    states = np.array([[0, 0], [0.3, 0.2], [-0.3, 0.1]])
    for k in range(100):
        wishes = np.array([[wish_at(state)] for state in states])
        given = [states, np.asfortranarray(states), {"rate": states[:, 1], "angle": states[:, 0]}, states.tolist()]
        torques, statuses = batch.filter(given[k % 4], wishes)
        expected = [controller.filter(*row) for controller, *row in zip(alone, states, wishes)]
        assert list(zip(torques, statuses)) == expected
        states = np.array([hold(state, torque[0]) for state, torque in zip(states, torques)])
        batch = pickle.loads(pickle.dumps(batch)) if k == 50 else batch

    batch.reset(np.array([False, True, False]))
    assert [controller.theta[0] == 1 for controller in batch] == [False, True, False]
    assert batch.copy().track(states, np.zeros((3, 1)))[0][2] == alone[2].track(states[2], 0)[0]
    for bad_states, bad_wishes in [(states[:2], wishes), (states, wishes[:2]), (states.T, wishes), (states[0], wishes)]:
        with pytest.raises(ValueError, match="rows"):
            batch.filter(bad_states, bad_wishes)
    with pytest.raises(ValueError, match="twice"):
        calm.Batch([calm.Controller()] * 2)


def test_calls_leak_nothing(calm: Any) -> None:
    controller, batch, state, states = calm.Controller(), calm.Batch(1), np.zeros(2), np.zeros((1, 2))
    named = namedtuple("State", "angle rate")

    def blocks_after(calls: int) -> tuple[int, int]:
        for _ in range(calls):
            controller.filter(state, {"torque": 1})
            controller.track(state, 0, [[0]])
            controller.soft_margin_at(named(*state))
            batch.filter(states, [[0]])
            for bad_call in (lambda: controller.filter(state, state), lambda: batch.filter(states, states)):
                with pytest.raises(ValueError):
                    bad_call()
        gc.collect()
        return sys.getallocatedblocks(), sys.getrefcount(state) + sys.getrefcount(states)

    before, after = blocks_after(500), blocks_after(1000)
    assert after[0] - before[0] < 200
    assert after[1] == before[1]
