# Swing with no gusts and exact sensors, so that a test can integrate the same plant as `simulate`.
name: Calm
sample_time: 0.01
states:
  angle: [-1, 1]
  rate: [-3, 3]
inputs:
  torque: [-15, 15]
unknowns:
  mass: {range: [0.5, 1.5], guess: 1}
dynamics:
  angle: rate
  rate: 9.81*sin(angle) + torque / mass
barriers:
  tilt: {keep: -0.5 <= angle <= 0.5, alpha: 2}
controller: {method: cbf, guard: true}
scenario:
  duration: 6
  truth: {mass: 1.3}
  nominal: {torque: 30*(0.8 - angle) - 8*rate}
