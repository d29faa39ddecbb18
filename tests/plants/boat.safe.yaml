# A boat with two propellers is driven at a quay, in a current.
version: 2
name: Boat
sample_time: 0.1
states:
  x: {range: [-10, 40], enforce: false, error: 0.1}
  y: {range: [-20, 20], enforce: false, error: 0.1}
  heading: {range: [-10, 10], enforce: false, error: 0.01}
  surge: {range: [-1, 3], error: 0.03}
  turn: {range: [-0.8, 0.8], error: 0.005}
inputs: {port: [-80, 120], starboard: [-80, 120]}
unknowns: {mass: [180, 220], drag: [15, 25]}
disturbances: {current_x: [-0.1, 0.1], current_y: [-0.1, 0.1]}
dynamics:
  x: surge*cos(heading) + current_x
  y: surge*sin(heading) + current_y
  heading: turn
  surge: (port + starboard - drag*surge*abs(surge)) / mass
  turn: (0.5*(starboard - port) - 60*turn) / 120
barriers:
  quay: x <= 25
  banks: -10 <= y <= 10
backup:
  horizon: 6
  law: {port: -150*surge + 100*turn, starboard: -150*surge - 100*turn}
scenario:
  duration: 25
  nominal: {port: 80 + 60*heading, starboard: 80 - 60*heading}
