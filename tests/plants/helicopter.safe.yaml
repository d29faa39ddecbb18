# A helicopter's height, with a rotor whose thrust goes with the square of its lagging speed.
version: 2
name: Helicopter
sample_time: 0.02
delay: [0.01, 0.03]
states:
  height: {range: [0.3, 10], error: 0.02}
  climb: {range: [-3, 3], error: 0.05}
  rotor: {range: [0.3, 1.5], enforce: false, error: 0.005}
inputs:
  throttle: {range: [0.5, 1.35], initial: 1}
unknowns: {mass: [0.9, 1.1]}
disturbances: {gust: [-0.3, 0.3]}
dynamics: {height: climb, climb: 9.81*(rotor^2/mass - 1) + gust, rotor: (throttle - rotor) / 0.1}
backup:
  horizon: 1.5
  law: {throttle: sqrt(mass) - 0.2*climb}
scenario:
  duration: 6
  start: {height: 5, rotor: 1}
  truth: {mass: 1.05}
  nominal: {throttle: 1 + 0.2*(-2 - climb)}
