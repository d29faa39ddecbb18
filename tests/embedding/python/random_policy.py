"""A random policy drives the pendulum of swing.safe.yaml. Alone it falls past 0.5 rad, and behind the filter never."""

import math
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import NDArray
from swing_controller.gym import SafeAction

Array = NDArray[np.float64]


class Swing(gymnasium.Env[Array, Array]):
    """Each episode has another mass and friction, and the gusts change as it runs."""

    dt = 0.01

    def __init__(self) -> None:
        self.action_space = gymnasium.spaces.Box(-15, 15, shape=(1,), dtype=np.float64)
        self.observation_space = gymnasium.spaces.Box(-np.inf, np.inf, shape=(2,), dtype=np.float64)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Array, dict[str, Any]]:
        super().reset(seed=seed)
        self.mass, self.friction = self.np_random.uniform([0.5, 0], [1.5, 0.5]).tolist()
        self.angle, self.rate = self.np_random.uniform(-0.1, 0.1, size=2).tolist()
        return self.measure(), {}

    def step(self, action: Array) -> tuple[Array, float, bool, bool, dict[str, Any]]:
        torque, pieces = float(action[0]) + self.np_random.uniform(-0.5, 0.5), 10
        time, has_crossed = self.dt / pieces, False
        for _ in range(pieces):
            acceleration = 9.81 * math.sin(self.angle) + (torque - self.friction * self.rate) / self.mass
            self.angle += time * (self.rate + time * acceleration / 2)
            self.rate += time * acceleration
            has_crossed |= abs(self.angle) > 0.5
        return self.measure(), abs(self.angle), has_crossed, False, {}

    def measure(self) -> Array:
        errors: Array = self.np_random.uniform(-1, 1, size=2) * [0.0004, 0.004]
        return np.array([self.angle, self.rate]) + errors


def count_crossings(env: gymnasium.Env[Array, Array], episodes: int) -> int:
    crossings = 0
    env.action_space.seed(1)
    for episode in range(episodes):
        env.reset(seed=episode)
        for _ in range(500):
            _, _, has_crossed, _, info = env.step(env.action_space.sample())
            if "safety_status" in info and not info["safety_status"].is_safe:
                raise SystemExit(f"A step was not proved: {info['safety_status']}")
            if has_crossed:
                crossings += 1
                break
    return crossings


if __name__ == "__main__":
    print(f"Alone: {count_crossings(Swing(), 50)} of 50 episodes crossed.")
    print(f"Filtered: {count_crossings(SafeAction(Swing()), 50)} of 50 episodes crossed.")
