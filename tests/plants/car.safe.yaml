# A car with a steering angle as its input is driven off its lane, towards the end of the road.
version: 2
name: Car
sample_time: 0.05
delay: 0.1
constants: {wheelbase: 2.7}
states:
  x: {range: [-10, 110], enforce: false, error: 0.05}
  y: {range: [-4, 4], enforce: false, error: 0.03}
  heading: {range: [-1, 1], enforce: false, error: 0.003}
  speed: {range: [-1, 15], error: 0.05}
inputs:
  pedal: [-6, 2.5]
  steer: [-0.5, 0.5]
unknowns:
  grip: [0.8, 1]
dynamics:
  x: speed*cos(heading)
  y: speed*sin(heading)
  heading: speed*tan(steer) / wheelbase
  speed: grip*pedal
barriers:
  lane: -2 <= y <= 2
  end: x <= 80
backup:
  horizon: 4
  law: {pedal: -4*speed, steer: -0.6*heading - 0.05*y}
scenario:
  duration: 12
  start: {speed: 8}
  nominal: {pedal: 13 - speed, steer: 0.03*(3*sin(t/2) - y) - 0.4*heading}
