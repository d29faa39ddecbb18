# Names that Python or an FMU has a use for, two tables of different widths, and a polytope of unknowns.
name: Häll
sample_time: 0.01
states:
  θ: [-10, 10]
  status: [-5, 5]
inputs:
  lambda: [-20, 20]
parameters:
  mode: {value: 2, range: [0, 5]}
  push: {value: 0, range: [-1, 1]}
plant:
  A: [[0, 1], [0, 0]]
  B: [[0], [1]]
  F: [[status, 1]]
  theta:
    class: {range: [0, 1], guess: 0.2}
    bias: {range: [0, 1], guess: 0.2}
  theta_set: {inequalities: [class + bias <= 1.2]}
barriers:
  wall: θ <= mode + push
  floors:
    keep: θ >= floor
    each: [{floor: -3}, {floor: -4}]
  roofs:
    keep: θ <= roof + sag
    each: [{roof: 6, sag: 0}, {roof: 7, sag: 1}, {roof: 8, sag: -1}]
