# A robot of unknown mass and drag crosses a hall while people walk across its path.
# An app moves the table's rows as it sees the people move; here the scenario does.
version: 2
name: MovingObstacles
sample_time: 0.01

states:
  x: [-2, 12]
  y: [-5, 5]
  vx: [-3, 3]
  vy: [-3, 3]

inputs:
  Fx: [-20, 20]
  Fy: [-20, 20]

unknowns:
  mass: {range: [1, 2], guess: 1.5}
  drag: {range: [0, 1], guess: 0.5}

dynamics:
  x: vx
  y: vy
  vx: (Fx - drag*vx) / mass
  vy: (Fy - drag*vy) / mass

barriers:
  people:
    keep: (x - px)^2 + (y - py)^2 >= 0.6^2
    columns:
      px: {range: [-2, 12], rate: wx}
      py: {range: [-8, 8], rate: wy}
    each:
      - {px: 2.5, py: -1.8, wx: 0, wy: 0.3}
      - {px: 5, py: 2.7, wx: 0, wy: -0.3}
      - {px: 10.5, py: 0.2, wx: -0.2, wy: 0}

scenario:
  duration: 25
  truth: {mass: 1.8, drag: 0.2}
  track:
    x: 5 - 5*cos(pi*min(t/20, 1))
    y: 0
  parameters:
    people: {px: px + wx*t, py: py + wy*t}
