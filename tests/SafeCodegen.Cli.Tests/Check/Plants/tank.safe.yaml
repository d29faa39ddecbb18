# First order, and sampled slowly.
name: Tank
sample_time: 1
states: {level: [0, 3]}
inputs: {inflow: [0, 0.2]}
unknowns:
  leak: {range: [0.005, 0.02], guess: 0.01}
  area: {range: [1.5, 2.5], guess: 2}
dynamics: {level: (inflow - leak*sqrt(level + 0.01)) / area}
barriers: {brim: {keep: level <= 2}}
scenario:
  duration: 600
  start: {level: 0.5}
  truth: {leak: 0.007, area: 1.7}
  track: {level: 1.5 + sin(t/50)}
