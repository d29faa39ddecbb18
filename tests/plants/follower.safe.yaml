# A car with lagging brakes follows one that may brake hard at any moment.
version: 2
name: Follower
sample_time: 0.05
delay: [0.05, 0.1]
states:
  gap: {range: [0, 200], enforce: false, error: 0.2}
  speed: {range: [-1, 30], error: 0.05}
  ahead: {range: [0, 30], enforce: false, error: 0.2}
  push: {range: [-8, 3], enforce: false, measured: false, initial: [-0.1, 0.1]}
inputs: {command: [-7, 2]}
disturbances: {other: [-5, 2], slope: [-0.2, 0.2]}
dynamics:
  gap: ahead - speed
  speed: push + slope
  ahead: other
  push: (command - push) / 0.25
barriers:
  distance: gap >= 3
backup:
  horizon: 6
  law: {command: -2*speed}
scenario:
  duration: 15
  start: {gap: 60, speed: 15, ahead: 15}
  nominal: {command: 0.5*(25 - speed)}
