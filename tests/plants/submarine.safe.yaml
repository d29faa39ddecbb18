# A submersible dives towards the sea bed, with an unknown trim.
version: 2
name: Submarine
sample_time: 0.1
delay: 0.2
states:
  depth: {range: [1, 30], error: 0.03}
  sink: {range: [-1, 1], measured: false, initial: [-0.02, 0.02]}
inputs: {propeller: [-1, 1]}
unknowns: {trim: {range: [-5, 5], drift: 0.02}, drag: [30, 50]}
dynamics:
  depth: sink
  sink: (40*propeller*abs(propeller) + trim - drag*sink*abs(sink)) / 80
backup:
  horizon: 5
  law: {propeller: -4*sink}
scenario:
  duration: 25
  start: {depth: 20}
  truth: {trim: 3}
  nominal: {propeller: 0.8}
