# Names that C or C# would not take as they are, and everything that adds a C function.
name: Größe
sample_time: 0.01
emit: {native: true}

states:
  θ: [-10, 10]
  register: [-5, 5]

inputs:
  int: [-20, 20]

parameters:
  wall: {value: 2, range: [0, 5]}

plant:
  A: [[0, 1], [0, 0]]
  B: [[0], [1]]
  F: [[register]]
  theta:
    double: {range: [0, 1], guess: 0.5}

barriers:
  static:
    keep: θ <= wall
  floors:
    keep: θ >= floor
    each: [{floor: -3}, {floor: -4}]
