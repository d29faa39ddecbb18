# A linear motor whose current loop is three times as fast as the sampling. Every state is measured.
version: 2
name: FastCoil
sample_time: 0.003
states:
  x: {range: [0, 0.5], error: 0.00001}
  v: {range: [-1.2, 1.2], error: 0.002}
  force: {range: [-200, 200], enforce: false, error: 0.5}
inputs: {command: [-200, 200]}
unknowns: {mass: [8, 12]}
dynamics:
  x: v
  v: force / mass
  force: (command - force) / 0.001
scenario:
  duration: 3
  start: {x: 0.25}
  nominal: {command: 100}
