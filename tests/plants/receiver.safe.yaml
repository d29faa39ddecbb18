# A compressor charges an air receiver through a valve with a dead band, while users draw from it.
version: 2
name: Receiver
sample_time: 0.1
jitter: 0.02
states:
  pressure: {range: [4, 9], error: 0.02}
  opening: {range: [0, 1], enforce: false, measured: false, initial: [0.3, 0.4]}
inputs:
  valve: {range: [0, 1], initial: 0.35}
disturbances: {demand: [0.05, 0.3]}
dynamics:
  pressure: max(opening - 0.1, 0)*0.4*sqrt(12 - pressure) - demand
  opening: (valve - opening) / 1.5
backup:
  horizon: 6
  law: {valve: 0.35 + 0.4*(6.5 - pressure)}
scenario:
  duration: 20
  start: {pressure: 6.5, opening: 0.35}
  nominal: {valve: 1}
