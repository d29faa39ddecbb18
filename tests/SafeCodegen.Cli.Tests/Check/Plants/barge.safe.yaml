# A heavy barge with quadratic drag and little thrust heads for a quay.
name: Barge
sample_time: 0.2
states:
  x: {range: [0, 400], enforce: false, error: 0.5}
  v: {range: [-1, 3], error: 0.05}
inputs: {thrust: [-8, 20]}
unknowns: {mass: [150, 250], drag: [1, 2]}
disturbances: {wind: [-1, 1]}
dynamics: {x: v, v: (thrust + wind - drag*v*abs(v))/mass}
barriers: {quay: x <= 380}
scenario: {duration: 400, start: {x: 20}, nominal: {thrust: 20}}
