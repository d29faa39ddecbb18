import importlib
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from gymnasium.vector import AsyncVectorEnv, AutoresetMode, SyncVectorEnv
from gymnasium.wrappers import RescaleAction, TimeLimit, TransformObservation
from support import HERE


@pytest.fixture
def gym(package: Callable[..., ModuleType]) -> Any:
    return importlib.import_module(package("swing").__name__ + ".gym")


@pytest.fixture
def example(gym: Any) -> Any:
    sys.path.append(str(HERE.parent / "python"))
    return importlib.import_module("random_policy")


@pytest.mark.filterwarnings("ignore:.*WARN")
def test_gymnasium_accepts_the_wrapper_and_makes_it_again_from_its_spec(gym: Any, example: Any) -> None:
    env = gym.SafeAction(gymnasium.make(gymnasium.envs.registration.EnvSpec("Swing-v0", example.Swing)))
    check_env(env)
    assert isinstance(gymnasium.make(env.spec), gym.SafeAction)


def test_a_policy_that_pushes_one_way_is_held_through_other_wrappers(gym: Any, example: Any) -> None:
    inner = TransformObservation(example.Swing(), lambda state: {"sensors": state[::-1]}, None)
    env: Any = RescaleAction(
        gym.SafeAction(inner, state_of=lambda seen: seen["sensors"][::-1]), np.float64(-1), np.float64(1)
    )
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(np.ones(1))
    for episode in range(3):
        env.reset(seed=episode)
        for _ in range(400):
            observation, _, has_crossed, _, info = env.step(np.ones(1))
            assert not has_crossed
            assert info["safety_status"].is_safe
        assert observation["sensors"][1] > 0.4
        assert info["safe_action"][0] < 0


@pytest.mark.parametrize("mode", list(AutoresetMode))
def test_a_vector_environment_resets_each_controller_with_its_episode(gym: Any, example: Any, mode: Any) -> None:
    # A controller that kept its last episode would see the plant jump, and report a broken assumption.
    envs = [lambda steps=steps: TimeLimit(example.Swing(), steps) for steps in (60, 75, 90)]
    env = gym.SafeVectorAction(SyncVectorEnv(envs, autoreset_mode=mode))
    env.reset(seed=1)
    episodes = 0
    for _ in range(300):
        _, _, has_crossed, is_over, info = env.step(np.full((3, 1), 15.0))
        assert not has_crossed.any()
        assert set(info["safety_status"]) <= {0, 1, 2, 3}
        episodes += is_over.sum()
        if mode == AutoresetMode.DISABLED and is_over.any():
            env.reset(options={"reset_mask": is_over})
    assert episodes >= 10


def test_an_environment_that_is_not_the_specs_is_pointed_out(gym: Any, example: Any) -> None:
    with pytest.raises(ValueError, match="Box of the spec's inputs"):
        gym.SafeAction(gymnasium.make("CartPole-v1"))
    with pytest.raises(ValueError, match="past the action space"):
        gym.SafeAction(gymnasium.make("Pendulum-v1"))
    whole = example.Swing()
    whole.action_space = gymnasium.spaces.Box(-15, 15, (1,), np.int64)
    with pytest.raises(ValueError, match="must take fractions"):
        gym.SafeAction(whole)
    with pytest.raises(ValueError, match="The observation has the shape"):
        gym.SafeAction(TransformObservation(example.Swing(), lambda state: state[:1], None)).reset()


@pytest.mark.parametrize("dt", [0.05, np.float32(0.05), 1])
def test_another_step_time_is_pointed_out(gym: Any, example: Any, dt: Any) -> None:
    slow = example.Swing()
    slow.dt = dt
    with pytest.warns(UserWarning, match=f"dt is {dt:.2g},"):
        gym.SafeAction(slow)
    for vector in (SyncVectorEnv, AsyncVectorEnv):
        with pytest.warns(UserWarning, match=f"dt is {dt:.2g},"):
            gym.SafeVectorAction(vector([lambda: slow])).close()
