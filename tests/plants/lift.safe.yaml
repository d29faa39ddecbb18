# A lift with a limit on its jerk, and an encoder only, is sent past the top of its shaft.
version: 2
name: Lift
sample_time: 0.05
delay: [0.02, 0.04]
states:
  height: {range: [0, 15], error: 0.001}
  speed: {range: [-2.5, 2.5], measured: false, initial: 0}
inputs:
  drive: {range: [-1.2, 1.2], slew: 2}
unknowns: {imbalance: [-0.2, 0.2]}
dynamics: {height: speed, speed: drive + imbalance}
backup:
  horizon: 4.5
  law: {drive: -2*speed - imbalance}
scenario:
  duration: 12
  start: {height: 3}
  truth: {imbalance: 0.1}
  nominal: {drive: 2*(2 - speed)}
