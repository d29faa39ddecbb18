# A platform that can push any way is sent through a square pillar and past round ones.
version: 2
name: Omni
sample_time: 0.05
delay: [0, 0.05]
states:
  x: {range: [-1, 12], error: 0.01}
  y: {range: [-4, 4], error: 0.01}
  vx: {range: [-2, 2], error: 0.02}
  vy: {range: [-2, 2], error: 0.02}
inputs: {ax: [-1.4, 1.4], ay: [-1.4, 1.4]}
unknowns: {gain: [0.85, 1.1]}
dynamics: {x: vx, y: vy, vx: gain*ax, vy: gain*ay}
barriers:
  pillar: max(abs(x - 9), abs(y)) >= 0.8
  posts:
    keep: (x - cx)^2 + (y - cy)^2 >= 0.6^2
    each: [{cx: 3, cy: 0.3}, {cx: 5.5, cy: -1}]
backup:
  horizon: 2
  law: {ax: -3*vx, ay: -3*vy}
scenario:
  duration: 10
  nominal: {ax: 2*(1.5 - vx), ay: -y - 2*vy}
