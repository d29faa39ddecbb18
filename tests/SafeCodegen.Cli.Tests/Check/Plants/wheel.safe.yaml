# Its only pole is unknown, and its input's gain is far from 1.
name: Wheel
sample_time: 0.001
states: {w: [-300, 300]}
inputs: {V: [-12, 12]}
unknowns: {tau: [0.02, 0.05], Kv: [20, 30]}
dynamics: {w: (Kv*V - w)/tau}
barriers: {speed: w <= 200}
scenario: {duration: 1, truth: {tau: 0.04, Kv: 22}, track: {w: 150}}
