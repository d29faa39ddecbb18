# A press closes on a moving part's guard. It may be near only while it creeps.
version: 2
name: Press
sample_time: 0.01
delay: 0.01
states:
  x: {range: [0, 0.6], error: 0.0002}
  v: {range: [-0.6, 0.6], error: 0.003}
inputs: {spool: [-1, 1]}
parameters:
  part: {value: 0.45, range: [0.35, 0.55], error: 0.002, drift: 0.02}
unknowns: {flow: [0.45, 0.55]}
dynamics:
  x: v
  v: (flow*(spool - max(-0.1, min(0.1, spool))) - v) / 0.06
barriers:
  approach: {keep: x <= part - 0.02, unless: v <= 0.03}
backup:
  horizon: 0.4
  law: {spool: 0}
scenario:
  duration: 2.5
  start: {x: 0.1}
  nominal: {spool: 0.9}
