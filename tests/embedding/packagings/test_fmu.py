import math
import subprocess
import zipfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import fmpy
import numpy as np
import pytest
from driven_fmu import DrivenFmu
from fmpy.fmi1 import FMICallException
from fmpy.util import compile_platform_binary
from fmpy.validation import validate_fmu
from support import Array, assert_loop_is_simulated, generate, hold, simulate, wish_at

Builder = Callable[..., Path]


@pytest.fixture(scope="session", params=["2", "3"])
def version(request: pytest.FixtureRequest) -> str:
    return str(request.param)


@pytest.fixture(scope="session")
def build(version: str, tmp_path_factory: pytest.TempPathFactory) -> Builder:
    """Each FMU is validated before any test uses it."""

    @cache
    def run(spec: str, *options: str) -> Path:
        folder = tmp_path_factory.mktemp(spec)
        generate(spec, folder, "--language", "fmu", "--fmi", version, *options)
        (path,) = folder.iterdir()
        assert validate_fmu(str(path)) == []
        return path

    return run


def measure(fmu: DrivenFmu, state: Array, wish: float) -> None:
    fmu.set({"angle": state[0], "rate": state[1], "nominal.torque": wish})


@pytest.mark.parametrize("order", ["step, then read", "read, then step", "quarter steps"])
def test_a_loop_has_the_numbers_of_simulate(build: Builder, calm_run: dict[str, Array], order: str) -> None:
    fmu = DrivenFmu(build("calm"), start_time=1e5 if order == "quarter steps" else 0)

    def step(state: Array, wish: float) -> tuple[float, int]:
        if order == "read, then step":
            # An importer may try other inputs first.
            measure(fmu, -state, 1)
            assert fmu["margins.tilt.max"] == 0.5 + state[0]
        measure(fmu, state, wish)
        if order == "step, then read":
            fmu.step()
        if order == "quarter steps":
            fmu.step(0.0025)
            for _ in range(3):
                measure(fmu, state + 1, 0)
                fmu.step(0.0025)
        result = fmu["torque"], fmu["status"]
        assert fmu["is_safe"]
        assert fmu["is_proved.tilt.max"]
        if order == "read, then step":
            fmu.step()
        return result

    assert_loop_is_simulated(step, calm_run)


def test_fmpy_builds_the_sources_with_the_standards_headers(build: Builder, version: str, tmp_path: Path) -> None:
    path = build("calm", "--cc", "none")
    assert fmpy.supported_platforms(str(path)) == ["c-code"]
    strict = "-fPIC -std=c99 -pedantic -Wall -Wextra -Werror"
    compile_platform_binary(str(path), str(tmp_path / "built.fmu"), compiler_options=strict)
    columns = [(name, "f8") for name in ("time", "angle", "rate", "nominal.torque")]
    inputs = np.array([(time, 0.4, 0.1, 15) for time in (0, 1)], dtype=columns)
    results = [
        fmpy.simulate_fmu(str(fmu), stop_time=0.05, input=inputs) for fmu in (tmp_path / "built.fmu", build("calm"))
    ]
    assert results[0]["torque"].tolist() == results[1]["torque"].tolist()
    assert -15 < results[0]["torque"][1] < 0

    zipfile.ZipFile(path).extractall(tmp_path)
    subprocess.run(f"cc {strict} -fsyntax-only sources/*.c", shell=True, cwd=tmp_path, check=True)
    if version == "3":
        headers = Path(fmpy.__file__).parent / "c-code"
        names = subprocess.check_output(f"cc -c -I{headers} sources/fmi3.c && nm fmi3.o", shell=True, cwd=tmp_path)
        assert b" T calm_fmi3DoStep" in names


def test_tracking_replays_a_simulated_run(build: Builder, tmp_path: Path) -> None:
    run, fmu = simulate("cruise", tmp_path), DrivenFmu(build("cruise"))
    fmu.set({"mode": 1, "target.gap": 20})
    for gap, closing, force in zip(run["gap"], run["closing"], run["force"]):
        fmu.set({"gap": gap, "closing": closing})
        fmu.step(0.02)
        assert fmu["force"] == pytest.approx(force, abs=1e-9)


def test_a_paths_derivatives_reach_the_controller(build: Builder) -> None:
    fmu = DrivenFmu(build("calm"))
    fmu.set({"mode": 1, "target_der2.angle": 0.5})
    assert fmu["torque"] == pytest.approx(0.5)  # The guess of the mass is 1.


@pytest.mark.parametrize(
    ("lengths", "words"),
    [([0.02], "sample time, 0.01 s"), ([0.004] * 3, "passes"), ([0], "above 0"), ([math.nan], "above 0")],
)
def test_a_step_past_the_next_sample_is_an_error(build: Builder, lengths: list[float], words: str) -> None:
    fmu = DrivenFmu(build("calm"))
    for length in lengths[:-1]:
        fmu.step(length)
    with pytest.raises(FMICallException) as raised:
        fmu.step(lengths[-1])
    assert raised.value.status == 3
    assert words in fmu.errors[-1]
    assert fmu["time"] == sum(lengths[:-1])


def test_other_bad_calls_are_errors_with_a_reason(build: Builder) -> None:
    fmu = DrivenFmu(build("calm"))
    set_real = fmu.fmu.setReal if fmu.is_fmi2 else fmu.fmu.setFloat64
    for call, words in [
        (lambda: fmu.set({"torque": 1}), "cannot be set"),
        (lambda: fmu.set({"mode": 3}), "no mode 3"),
        (lambda: set_real([10**6], [1]), "No variable"),
        (lambda: set_real([fmu.variables["mode"].valueReference], [1]), "No variable"),
        (lambda: fmu.fmu.doStep(0.5, 0.01), "the FMU is at 0 s"),
        (fmu.fmu.exitInitializationMode, "out of order"),
    ]:
        with pytest.raises(FMICallException):
            call()
        assert words in fmu.errors[-1]


def test_a_saved_state_goes_on_alike_in_another_instance(build: Builder) -> None:
    first, second = DrivenFmu(build("calm")), DrivenFmu(build("calm"))

    def run(fmu: DrivenFmu, state: Array) -> tuple[Array, float]:
        for _ in range(40):
            measure(fmu, state, wish_at(state))
            fmu.step()
            state = hold(state, fmu["torque"])
        return state, fmu["theta.mass"]

    def call(fmu: DrivenFmu, name: str, *arguments: object) -> object:
        in_fmi2 = name.replace("FMUState", "FMUstate").replace("deserialize", "deSerialize")
        return getattr(fmu.fmu, in_fmi2 if hasattr(fmu.fmu, in_fmi2) else name)(*arguments)

    state, _ = run(first, np.zeros(2))
    saved, time = call(first, "getFMUState"), first.time
    serialized = call(first, "serializeFMUState", saved)
    expected = run(first, state)
    for fmu, kept in [(first, saved), (second, call(second, "deserializeFMUState", serialized))]:
        call(fmu, "setFMUState", kept)
        call(fmu, "freeFMUState", kept)
        fmu.time = time
        np.testing.assert_equal(run(fmu, state), expected)

    with pytest.raises(FMICallException):
        call(DrivenFmu(build("hall")), "deserializeFMUState", serialized)
    first.set({"reset": True})
    second.fmu.reset()
    second.start(0)
    assert first["theta.mass"] == second["theta.mass"] == 1 != expected[1]


@pytest.mark.parametrize(
    ("options", "causality"), [((), "parameter"), (("--parameters-as-inputs", "--precision", "float"), "input")]
)
def test_parameters_and_rows_change_between_steps(build: Builder, options: tuple[str, ...], causality: str) -> None:
    fmu = DrivenFmu(build("hall", *options))
    assert fmu.variables["mode_"].causality == fmu.variables["roofs[2].sag"].causality == causality
    assert (fmu.variables["status_"].causality, fmu.variables["status"].causality) == ("input", "output")
    margins = ["margins.wall", "margins.floors", "margins.roofs"]
    fmu.set({"θ": 1})
    fmu.step()
    assert [fmu[name] for name in margins] == [1, 4, 5]
    fmu.set({"mode_": 4, "push": 0.5, "enabled.floors[0]": False, "roofs[2].sag": -4})
    fmu.step()
    assert [fmu[name] for name in margins] == [3.5, 5, 3]
    fmu.set({"mode_": 9})
    fmu.step()
    assert fmu["status"] & 64
    assert not fmu["is_safe"]


def test_each_sample_is_an_event_where_event_mode_is_used(build: Builder, version: str) -> None:
    if version == "2":
        assert not DrivenFmu(build("calm")).description.coSimulation.canHandleVariableCommunicationStepSize
        return
    fmu = DrivenFmu(build("calm"), event_mode_used=True)
    fmu.fmu.updateDiscreteStates()
    fmu.fmu.enterStepMode()
    assert [fmu.step(0.005)[0] for _ in range(2)] == [False, True]
    fmu.fmu.enterEventMode()
    measure(fmu, np.zeros(2), 0.25)
    assert fmu["torque"] == 0.25
