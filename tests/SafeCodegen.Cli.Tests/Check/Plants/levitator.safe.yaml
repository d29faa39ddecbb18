# It moves in milliseconds, which neither alpha = 1 nor Q = I suits.
name: Levitator
sample_time: 0.0005
states:
  z: {range: [-0.01, 0.01]}
  v: {range: [-0.5, 0.5]}
inputs: {i: [-2, 2]}
unknowns: {a: [1500, 2500], k: [15, 25]}
dynamics: {z: v, v: a*z + k*i}
barriers:
  gap: {keep: -0.005 <= z <= 0.005}
scenario: {duration: 6, truth: {a: 2500, k: 15}, track: {z: 0.007*sin(t)}}
