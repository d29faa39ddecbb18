# A ship that keeps its speed steers along a channel, with a slow rudder.
version: 2
name: Ship
sample_time: 0.5
jitter: 0.02
states:
  y: {range: [-100, 100], enforce: false, error: 0.5}
  heading: {range: [-1, 1], enforce: false, error: 0.003}
  turn: {range: [-0.1, 0.1], enforce: false, measured: false, initial: [-0.001, 0.001]}
inputs:
  rudder: {range: [-0.6, 0.6], slew: 0.1}
unknowns: {gain: [0.08, 0.12]}
disturbances: {set: [-0.1, 0.1]}
dynamics: {y: 5*sin(heading) + set, heading: turn, turn: (gain*rudder - turn) / 10}
barriers:
  channel: -60 <= y <= 60
backup:
  horizon: 50
  law: {rudder: -1.5*heading - 12*turn - 0.003*y}
scenario:
  duration: 120
  nominal: {rudder: 1.5*(0.25 - heading) - 10*turn}
