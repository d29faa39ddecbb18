# Its only pole is unknown, and its input has no limits to size the gain by.
name: Coil
sample_time: 0.0001
states: {i: [-20, 20]}
inputs: [V]
unknowns: {R: [0.5, 1.5], L: [0.001, 0.003]}
dynamics: {i: (V - R*i)/L}
barriers: {current: -10 <= i <= 10}
scenario: {duration: 0.2, truth: {R: 0.6, L: 0.0012}, track: {i: 5}}
