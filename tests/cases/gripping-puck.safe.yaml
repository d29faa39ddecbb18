# Its tyres' grip is a circle, and each force takes 0.4 s to reverse.
name: Puck
sample_time: 0.02
states: {x: [-4, 4], y: [-4, 4], vx: [-1.5, 1.5], vy: [-1.5, 1.5]}
inputs: {ax: {range: [-3, 3], slew: 15}, ay: {range: [-3, 3], slew: 15}}
dynamics: {x: vx, y: vy, vx: ax, vy: ay}
barriers: {post: (x - 1.5)^2 + (y - 0.3)^2 >= 0.25, grip: ax^2 + ay^2 <= 2.25}
scenario: {duration: 15, nominal: {ax: 4*(5 - x) - 3*vx, ay: -4*y - 3*vy}}
