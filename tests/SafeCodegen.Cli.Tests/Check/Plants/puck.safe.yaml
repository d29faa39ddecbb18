# A puck with noisy sensors is pressed against a post.
name: Puck
sample_time: 0.01
states:
  x: {range: [-5, 5], enforce: false, error: 0.02}
  y: {range: [-5, 5], enforce: false, error: 0.02}
  vx: {range: [-2, 2], error: 0.05}
  vy: {range: [-2, 2], error: 0.05}
inputs: {ax: [-4, 4], ay: [-4, 4]}
dynamics: {x: vx, y: vy, vx: ax, vy: ay}
barriers: {post: x^2 + y^2 >= 1}
scenario: {duration: 20, start: {x: -4, y: 0.3}, nominal: {ax: -x - vx, ay: -y - vy}}
