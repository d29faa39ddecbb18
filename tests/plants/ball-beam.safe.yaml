# A ball on a beam, seen by a slow camera, is rolled towards the end.
version: 2
name: BallBeam
sample_time: 0.033
delay: [0.03, 0.05]
jitter: 0.003
states:
  x: {range: [-0.5, 0.5], error: 0.001}
  v: {range: [-1, 1], measured: false, initial: [-0.01, 0.01]}
  tilt: {range: [-0.25, 0.25], error: 0.001}
inputs: {turn: [-1.5, 1.5]}
unknowns: {rolling: [0.6, 0.72]}
dynamics: {x: v, v: rolling*(x*turn^2 - 9.81*sin(tilt)), tilt: turn}
backup:
  horizon: 2
  law: {turn: 6*(0.35*v - tilt)}
scenario:
  duration: 8
  nominal: {turn: 6*(0.4*(x - 0.7*sin(t)) + 0.35*v - tilt)}
