# A wind turbine must not overspeed in gusts. Its way out is to feather the blades.
version: 2
name: Turbine
sample_time: 0.1
delay: 0.1
states:
  rotor: {range: [0, 2], enforce: false, error: 0.005}
  pitch: {range: [-0.05, 1.2], error: 0.002}
inputs: {pitch_rate: [-0.14, 0.14], generator: [0, 1]}
disturbances: {wind: [11, 15]}
dynamics:
  rotor: 0.12*((wind/12)^2*(1.3 - 2.5*pitch - 0.2*rotor) - generator)
  pitch: pitch_rate
barriers:
  overspeed: rotor <= 1.45
backup:
  horizon: 6
  law: {pitch_rate: 2*(0.5 - pitch), generator: 1}
scenario:
  duration: 25
  start: {rotor: 1.1, pitch: 0.2}
  nominal: {pitch_rate: -pitch, generator: 0.6}
