# Its wheel is far too weak to stop a turn that alpha = 1 allows.
name: Satellite
sample_time: 0.1
states:
  angle: {range: [-90°, 90°]}
  rate: {range: [-2°, 2°]}
inputs: {torque: [-0.2, 0.2]}
unknowns: {J: [80, 120], bias: [-0.005, 0.005]}
dynamics: {angle: rate, rate: (torque + bias)/J}
barriers:
  sun: {keep: angle <= 40°}
scenario: {duration: 400, truth: {J: 120, bias: 0.005}, track: {angle: 50°}}
