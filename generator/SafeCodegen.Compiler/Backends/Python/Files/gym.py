"""Gymnasium wrappers that put the safety filter between a policy and its environment."""

import warnings
from collections.abc import Callable, Iterable
from math import isclose
from numbers import Real
from typing import Any, SupportsFloat

import gymnasium
import numpy as np
from gymnasium.vector import AsyncVectorEnv, AutoresetMode, SyncVectorEnv, VectorActionWrapper, VectorEnv

from .batch import Batch
from .controller import Controller
from .names import Array, Rows, Values
from .spec import INPUT_HIGH, INPUT_LOW, INPUTS, MEASUREMENT, SAMPLE_TIME
from .status import Status

_NOT_RESET = "Call reset before step: the filter needs an observation."


class SafeAction(gymnasium.ActionWrapper[Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Replaces each action with the nearest safe one, and resets the controller with each episode.

    A step of the environment must last the spec's sample time, and its action must be the spec's inputs. A step's
    `info` gains `safety_status` and `safe_action`.
    """

    def __init__(
        self,
        env: gymnasium.Env[Any, Any],
        state_of: Callable[[Any], Values] | None = None,
        controller: Controller | None = None,
    ) -> None:
        """`state_of` gives the spec's states from an observation. Left out, the observation is the state."""
        gymnasium.utils.RecordConstructorArgs.__init__(self, state_of=state_of, controller=controller)
        gymnasium.ActionWrapper.__init__(self, env)
        _check(env.action_space, [getattr(env.unwrapped, "dt", None)])
        self.controller = Controller() if controller is None else controller
        self._state_of = state_of
        self._state: Array | None = None
        self._status = Status.UNCHANGED

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        """Starts an episode. What the controller learned of the last plant is forgotten."""
        observation, info = self.env.reset(seed=seed, options=options)
        self.controller.reset()
        self._observe(observation)
        return observation, info

    def action(self, action: Values) -> Array:
        """Steps the controller. The result stays a float64, as the proof is about exactly this input."""
        if self._state is None:
            raise gymnasium.error.ResetNeeded(_NOT_RESET)
        safe_action, self._status = self.controller.filter(self._state, action)
        return safe_action

    def step(self, action: Values) -> tuple[Any, SupportsFloat, bool, bool, dict[str, Any]]:
        """Steps the environment with the filtered action."""
        safe_action = self.action(action)
        observation, reward, terminated, truncated, info = self.env.step(safe_action.copy())
        self._observe(observation)
        info = {**info, "safety_status": self._status, "safe_action": safe_action}
        return observation, reward, terminated, truncated, info

    def _observe(self, observation: Any) -> None:
        state = observation if self._state_of is None else self._state_of(observation)
        self._state = MEASUREMENT.array(state, "The observation" if self._state_of is None else "state_of's result")


class SafeVectorAction(VectorActionWrapper):
    """`SafeAction` for a vector environment, in one call for all. It follows each of Gymnasium's autoreset modes."""

    def __init__(self, env: VectorEnv[Any, Any, Any], state_of: Callable[[Any], Rows] | None = None) -> None:
        """`state_of` gives a row of states for each environment, from their observations."""
        super().__init__(env)
        _check(env.single_action_space, _step_times(env.unwrapped))
        self.controllers = Batch(env.num_envs)
        self._state_of = state_of
        self._mode = AutoresetMode(env.metadata.get("autoreset_mode", AutoresetMode.NEXT_STEP))
        self._states: Array | None = None
        self._statuses = np.zeros(env.num_envs, dtype=np.int32)
        self._restarting = np.zeros(env.num_envs, dtype=bool)

    def reset(self, *, seed: Any = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        """Starts an episode in every environment, or in those of `options["reset_mask"]`."""
        chosen = np.array((options or {}).get("reset_mask", np.ones(self.num_envs, dtype=bool)))
        observations, info = self.env.reset(seed=seed, options=options)
        self.controllers.reset(chosen)
        self._restarting &= ~chosen
        self._observe(observations)
        return observations, info

    def actions(self, actions: Any) -> Any:
        """Steps the controllers."""
        if self._states is None:
            raise gymnasium.error.ResetNeeded(_NOT_RESET)
        safe_actions, self._statuses = self.controllers.filter(self._states, actions)
        return safe_actions

    def step(self, actions: Any) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        """Steps the environments with the filtered actions."""
        safe_actions = self.actions(actions)
        observations, rewards, terminated, truncated, info = self.env.step(safe_actions.copy())
        self._observe(observations)

        # An environment that restarts in this step has ignored its action.
        has_acted = ~self._restarting
        info = {**info, "safety_status": self._statuses * has_acted, "safe_action": safe_actions}
        info |= {"_safety_status": has_acted, "_safe_action": has_acted}
        has_ended = np.logical_or(terminated, truncated)
        if self._mode == AutoresetMode.NEXT_STEP:
            self.controllers.reset(self._restarting)
            self._restarting = has_ended
        elif self._mode == AutoresetMode.SAME_STEP:
            self.controllers.reset(has_ended)
        return observations, rewards, terminated, truncated, info

    def _observe(self, observations: Any) -> None:
        states = observations if self._state_of is None else self._state_of(observations)
        self._states = MEASUREMENT.rows(states, "The observations" if self._state_of is None else "state_of's result")


def _step_times(env: VectorEnv[Any, Any, Any]) -> Iterable[object]:
    # Asking for an attribute that is not there would end the processes of an AsyncVectorEnv.
    if isinstance(env, SyncVectorEnv | AsyncVectorEnv) and all(env.call("has_wrapper_attr", "dt")):
        return env.get_attr("dt")
    return [getattr(env, "dt", None)]


def _check(space: gymnasium.Space[Any], step_times: Iterable[object]) -> None:
    if not isinstance(space, gymnasium.spaces.Box) or space.shape != (len(INPUTS),):
        raise ValueError(f"The action space must be a Box of the spec's inputs, {', '.join(INPUTS)}. It is {space}.")
    if not np.issubdtype(space.dtype, np.floating):
        raise ValueError(f"The action space must take fractions, as a safe input is rarely whole. It is {space}.")

    # An environment would clip an input that the proof relies on.
    low, high = np.array(INPUT_LOW, dtype=space.dtype), np.array(INPUT_HIGH, dtype=space.dtype)
    if (low < space.low).any() or (high > space.high).any():
        raise ValueError(
            f"The spec's inputs reach from {low} to {high}, which is past the action space, {space}. "
            "Give the spec the same limits, and put any RescaleAction outside this wrapper."
        )
    for step_time in {float(given) for given in step_times if isinstance(given, Real)}:
        if not isclose(step_time, SAMPLE_TIME, rel_tol=1e-6):
            message = f"The environment's dt is {step_time:.7g}, and the proof is for steps of {SAMPLE_TIME} s."
            warnings.warn(message, stacklevel=3)
