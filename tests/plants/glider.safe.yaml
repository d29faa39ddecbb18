# An aeroplane is pushed into a dive. Its way out is to pull up and fly level.
version: 2
name: Glider
sample_time: 0.05
delay: 0.05
constants: {g: 9.81}
states:
  height: {range: [0, 500], enforce: false, error: 0.5}
  speed: {range: [18, 50], error: 0.2}
  path: {range: [-0.7, 0.7], error: 0.005}
inputs:
  load: {range: [0, 3], slew: 4, initial: 1}
  push: [0, 3]
unknowns: {drag: [0.0008, 0.0012]}
disturbances: {downdraught: [-0.5, 0.5]}
dynamics:
  height: speed*sin(path) + downdraught
  speed: push - drag*speed^2 - g*sin(path)
  path: g*(load - cos(path)) / speed
barriers:
  floor: height >= 50
backup:
  horizon: 5
  law: {load: 1 + 5*(0.03 - path), push: 1.2 + 0.5*(30 - speed)}
scenario:
  duration: 15
  start: {height: 120, speed: 30}
  nominal: {load: 1 + 3*(-0.25 - path), push: 0.5}
