# A slide whose drive lags runs at the end of its rail.
name: Slide
sample_time: 0.005
states:
  x: {range: [-1, 6], enforce: false, error: 0.002}
  v: {range: [-2, 2], error: 0.03}
  a: {range: [-8, 8], enforce: false, error: 0.2}
inputs: {command: [-6, 6]}
unknowns: {lag: [0.08, 0.12]}
dynamics: {x: v, v: a, a: (command - a)/lag}
barriers: {rail: x <= 5}
scenario: {duration: 12, nominal: {command: 3}}
