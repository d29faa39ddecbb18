# Third order, with a fast electrical pole and a set point that jumps.
name: Motor
sample_time: 0.001
states:
  angle: {range: [-3, 3], enforce: false}
  speed: {range: [-20, 20], enforce: false}
  current: {range: [-10, 10], enforce: false}
inputs: [volts]
unknowns:
  resistance: {range: [0.8, 1.6], guess: 1}
dynamics: {angle: speed, speed: 20*current - 0.5*speed, current: (volts - resistance*current - 0.05*speed) / 0.02}
barriers: {stop: {keep: angle <= 1, alpha: 5}}
scenario:
  duration: 6
  truth: {resistance: 1.4}
  track: {angle: 1.5}
