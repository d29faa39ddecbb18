# A cart whose motor takes half a second from full forward to full reverse.
name: SlewedCart
sample_time: 0.01
states:
  x: {range: [-2, 2], error: 0.002}
  v: {range: [-2, 2], error: 0.01}
inputs: {u: {range: [-10, 10], slew: 40}}
unknowns: {m: [1.5, 2.5]}
disturbances: {w: [-0.5, 0.5]}
dynamics: {x: v, v: (u + w)/m}
scenario: {duration: 12, nominal: {u: 10*(3*sin(t/2) - x) - 6*v}}
