# A cell is charged as fast as its voltage and its temperature allow.
version: 2
name: Battery
sample_time: 2
states:
  charge: {range: [0, 1], enforce: false, error: 0.005}
  polarisation: {range: [-0.3, 0.3], enforce: false, error: 0.003}
  core: {range: [10, 70], enforce: false, measured: false, initial: [24, 26]}
  skin: {range: [10, 70], enforce: false, error: 0.2}
inputs: {current: [0, 15]}
unknowns: {resistance: [0.02, 0.03]}
dynamics:
  charge: current / 9000
  polarisation: (0.015*current - polarisation) / 30
  core: (resistance*current^2 - (core - skin)/2) / 60
  skin: ((core - skin)/2 - (skin - 25)/5) / 10
barriers:
  voltage: 3.4 + 0.7*charge + polarisation <= 4.15
  heat: core <= 42
backup:
  horizon: 20
  law: {current: 0}
scenario:
  duration: 500
  start: {charge: 0.3, core: 25, skin: 25}
  nominal: {current: 15}
