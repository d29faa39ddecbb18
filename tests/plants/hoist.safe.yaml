# A hoist lifts an unknown load on a rope that stretches. The rope must never go slack.
version: 2
name: Hoist
sample_time: 0.02
states:
  height: {range: [0, 6], error: 0.005}
  climb: {range: [-1.5, 1.5], error: 0.01}
  stretch: {range: [0.01, 0.2], error: 0.001}
inputs:
  winch: {range: [-1.2, 1.2], slew: 3}
unknowns: {mass: [450, 550]}
dynamics:
  height: climb
  climb: (60000*stretch + 2000*(winch - climb)) / mass - 9.81
  stretch: winch - climb
backup:
  horizon: 1.5
  law: {winch: 0}
scenario:
  duration: 6
  start: {height: 2.5, stretch: 0.082}
  nominal: {winch: 1}
