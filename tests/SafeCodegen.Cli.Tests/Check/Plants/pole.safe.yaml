# An inverted pendulum with a noisy gyro is pushed over.
name: Pole
sample_time: 0.005
states:
  th: {range: [-0.4, 0.4], error: 0.004}
  w: {range: [-4, 4], error: 0.1}
inputs: {u: [-12, 12]}
unknowns: {m: [0.8, 1.3]}
dynamics: {th: w, w: 9.81*sin(th) + u/m - 0.1*w}
scenario: {duration: 10, truth: {m: 1.2}, nominal: {u: 5}}
