# Unstable, with a torque limit.
name: Arm
sample_time: 0.005
states:
  angle: [-1, 1]
  rate: [-4, 4]
inputs: {torque: [-20, 20]}
unknowns:
  m: {range: [0.7, 1.4], guess: 1}
  b: {range: [0, 0.3], guess: 0.1}
dynamics: {angle: rate, rate: 9.81*sin(angle) + (torque - b*rate)/m}
barriers: {tilt: {keep: -0.4 <= angle <= 0.4}}
scenario:
  duration: 20
  truth: {m: 1.2, b: 0.05}
  track: {angle: 0.6*sin(t/2)}
