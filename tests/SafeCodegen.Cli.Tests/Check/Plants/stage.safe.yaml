# Small units, and sampled fast: a stage that travels a millimetre.
name: Stage
sample_time: 0.0005
states:
  x: [-0.001, 0.001]
  v: [-0.01, 0.01]
inputs: [force]
unknowns:
  k: {range: [50, 150], guess: 100}
  m: {range: [0.1, 0.3], guess: 0.2}
dynamics: {x: v, v: (force - k*x) / m}
barriers: {stop: {keep: x <= 0.0005, alpha: 10}}
scenario:
  duration: 10
  truth: {k: 70, m: 0.25}
  track: {x: 0.0007*sin(t)}
