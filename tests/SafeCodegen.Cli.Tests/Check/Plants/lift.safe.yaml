# A lift with a coarse encoder and a noisy tachometer is driven at its upper stop.
name: Lift
sample_time: 0.01
states:
  z: {range: [0, 12], error: 0.01}
  v: {range: [-2.5, 2.5], error: 0.08}
inputs: {force: [3000, 9000]}
unknowns: {mass: [500, 700]}
disturbances: {rub: [-100, 100]}
dynamics: {z: v, v: (force + rub)/mass - 9.81}
scenario: {duration: 20, start: {z: 1}, truth: {mass: 540}, nominal: {force: 8500}}
