# A train with slow air brakes runs at a signal.
version: 2
name: Train
sample_time: 0.2
delay: [0.4, 0.6]
states:
  x: {range: [-10, 900], enforce: false, error: 1}
  speed: {range: [-1, 25], error: 0.1}
inputs:
  effort: {range: [-1, 0.6], slew: 0.5}
unknowns: {adhesion: [0.8, 1.1], drag: [0.0001, 0.0003]}
disturbances: {grade: [-0.03, 0.03]}
dynamics: {x: speed, speed: adhesion*effort - drag*speed*abs(speed) + grade}
barriers:
  signal: x <= 600
backup:
  horizon: 40
  sample_time: 0.4
  law: {effort: -0.6*speed}
scenario:
  duration: 60
  start: {speed: 15}
  nominal: {effort: 0.3*(20 - speed)}
