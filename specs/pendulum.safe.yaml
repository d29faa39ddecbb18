# An inverted pendulum, 1 m long, is told to swing further than it may.
version: 2
name: Pendulum
sample_time: 0.01
states:
  angle: [-1, 1]
  rate: [-3, 3]
inputs:
  torque: [-15, 15]
unknowns:
  mass: {range: [0.5, 1.5], guess: 1}
  friction: {range: [0, 0.5], guess: 0.1}
dynamics:
  angle: rate
  rate: 9.81*sin(angle) + (torque - friction*rate) / mass
barriers:
  tilt:
    keep: -0.5 <= angle <= 0.5
scenario:
  duration: 30
  truth: {mass: 1.3, friction: 0.3}
  track: {angle: 0.8*sin(t/2)}
