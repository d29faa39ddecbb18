# Its path is well inside its limits, but faster than alpha = 1 allows.
name: Shaker
sample_time: 0.001
states:
  x: {range: [-0.05, 0.05]}
  v: {range: [-0.5, 0.5]}
inputs: {F: [-20, 20]}
unknowns: {m: [0.5, 1], b: [0, 5]}
dynamics: {x: v, v: (F - b*v)/m}
barriers:
  stop: {keep: x <= 0.04}
scenario: {duration: 2, truth: {m: 0.9, b: 4}, track: {x: 0.02*sin(2*pi*t)}}
