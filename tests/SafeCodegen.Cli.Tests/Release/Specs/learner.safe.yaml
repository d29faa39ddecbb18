# What the examples leave out: a comparison method with SMID, and every default of a named method.
name: Learner
sample_time: 0.01
states: {x: [-2, 2], v: [-3, 3]}
inputs: {force: [-20, 20]}
unknowns: {mass: [1, 2], drag: [0, 1]}
dynamics: {x: v, v: (force - drag*v) / mass}
barriers: {stop: x <= 1}
controller: {method: racbf, smid: true}
scenario: {duration: 0.2, track: {x: 1.5}}
