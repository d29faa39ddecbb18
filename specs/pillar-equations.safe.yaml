# The plant of pillar-mass, written as its equations: the build derives the matched form.
version: 2
name: PillarEquations
sample_time: 0.01

states:
  x: [-10, 10]
  y: [-10, 10]
  vx: [-5, 5]
  vy: [-5, 5]

inputs: [Fx, Fy]

unknowns:
  k: {range: [0, 3], guess: 2}
  b: {range: [0, 2], guess: 0.5}
  m: {range: [0.5, 2.5], guess: 2}

let:
  radial: (x*vx + y*vy) / (x^2 + y^2 + 1e-12)

dynamics:
  x: vx
  y: vy
  vx: (Fx - k*x - b*x*radial) / m
  vy: (Fy - k*y - b*y*radial) / m

barriers:
  pillar:
    keep: (x - 2)^2 + (y - 2)^2 >= 1

controller:
  method: ebsf
  lqr: {Q: [10, 10, 1, 1], R: [1, 1]}
  gamma: 3
  alpha: 20
  delta: 0.1
  softmin: 10
  kappa: 2.5
  relax: {inner: 0.07, outer: 0.7}
  sampling: damped

scenario:
  duration: 30
  start: {x: 0.3, y: -0.5}
  truth: {k: 1, b: 0.9, m: 1.1}
  track:
    x: 0.3 + 2.2*(1 - exp(-(t/5)^2))
    y: -0.5 + 2.7*(1 - exp(-(t/5)^2))
