# A satellite slews its telescope towards the sun, with a wheel that can saturate.
version: 2
name: Satellite
sample_time: 0.25
jitter: 0.01
states:
  angle: {range: [-1, 2], enforce: false, error: 0.0002}
  rate: {range: [-0.05, 0.05], error: 0.0001}
  wheel: {range: [-1, 1], error: 0.002}
inputs: {torque: [-0.05, 0.05]}
unknowns: {inertia: [18, 22]}
disturbances: {pressure: [-0.0002, 0.0002]}
dynamics: {angle: rate, rate: (torque + pressure) / inertia, wheel: -torque}
barriers:
  sun: angle <= 1
backup:
  horizon: 30
  sample_time: 0.5
  law: {torque: -15*rate}
scenario:
  duration: 60
  nominal: {torque: 0.5*(1.3 - angle) - 5*rate}
