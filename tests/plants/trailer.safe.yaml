# A tractor reverses a trailer, which folds up if it is left to itself.
version: 2
name: Trailer
sample_time: 0.05
states:
  hitch: {range: [-0.7, 0.7], error: 0.005}
  speed: {range: [-2, 2], error: 0.02}
  wheel: {range: [-0.6, 0.6], error: 0.003}
inputs: {pedal: [-1.5, 1.5], wheel_rate: [-0.6, 0.6]}
unknowns: {length: [4, 6]}
dynamics:
  hitch: speed*tan(wheel)/3 - speed*sin(hitch)/length
  speed: pedal
  wheel: wheel_rate
backup:
  horizon: 2.5
  law: {pedal: -4*speed}
scenario:
  duration: 15
  start: {hitch: 0.05}
  nominal: {pedal: 2*(-1.5 - speed), wheel_rate: 2*(0.1 - wheel)}
