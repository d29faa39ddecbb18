# What the examples leave out: parameters, a fleet and native exports, on the default method.
name: Shuttle
sample_time: 0.01
states: {x: [-2, 2], v: [-3, 3]}
inputs: {force: [-20, 20]}
unknowns: {mass: [1, 2], drag: [0, 1]}
parameters:
  wall: {value: 1, range: [0.5, 1.5], rate: wall_speed}
  wall_speed: {value: 0, range: [-0.1, 0.1]}
dynamics: {x: v, v: (force - drag*v) / mass}
barriers: {stop: x <= wall}
emit: {fleet: true, native: true}
scenario: {duration: 0.2, track: {x: 1.5}}
