# A forklift among people, whose tracks are noisy. It must stand still before they can reach it.
version: 2
name: Forklift
sample_time: 0.1
states:
  x: {range: [-5, 25], enforce: false, error: 0.02}
  y: {range: [-5, 5], enforce: false, error: 0.02}
  heading: {range: [-7, 7], enforce: false, error: 0.01}
  speed: {range: [-0.5, 2], error: 0.01}
inputs: {drive: [-2, 1], curvature: [-0.6, 0.6]}
dynamics: {x: speed*cos(heading), y: speed*sin(heading), heading: speed*curvature, speed: drive}
barriers:
  aisle: -4 <= y <= 4
  people:
    keep: hypot(x - px, y - py) >= 1
    unless: abs(speed) <= 0.1
    each: [{px: 7, py: 2.5}, {px: 14, py: -1}, {px: 20, py: 3}]
    columns:
      px: {range: [-5, 25], error: 0.05, drift: 0.8}
      py: {range: [-5, 5], error: 0.05, drift: 0.8}
backup:
  horizon: 2
  law: {drive: -5*speed}
scenario:
  duration: 15
  nominal: {drive: 2*(1.5 - speed), curvature: -0.2*y - heading}
