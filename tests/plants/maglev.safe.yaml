# A magnet holds a ball below it. The pull goes with the square of the current over the gap.
version: 2
name: Maglev
sample_time: 0.002
states:
  gap: {range: [0.006, 0.014], error: 0.00001}
  fall: {range: [-0.3, 0.3], error: 0.001}
inputs:
  current: {range: [0, 2], initial: 1}
unknowns: {strength: [0.95, 1.05]}
dynamics: {gap: fall, fall: 9.81*(1 - strength*(0.01*current/gap)^2)}
backup:
  horizon: 0.1
  law: {current: 100*gap*(1 + 150*(gap - 0.01) + 5*fall)}
scenario:
  duration: 0.6
  start: {gap: 0.01}
  nominal: {current: 100*gap*(1 + 150*(gap - 0.01 - 0.006*sin(12*t)) + 5*fall)}
