# A furnace that radiates. The app measures the supply's voltage, and the input is a firing fraction.
version: 2
name: Furnace
sample_time: 2
states:
  wall: {range: [280, 1400], enforce: false, error: 2}
  charge: {range: [280, 1400], enforce: false, error: 2}
inputs:
  firing: {range: [0, 1], slew: 0.05}
parameters:
  supply: {value: 1, range: [0.9, 1.1], error: 0.01, drift: 0.002}
unknowns: {emissivity: [0.6, 0.9]}
let:
  radiated: emissivity*8*((wall/1000)^4 - (charge/1000)^4)
dynamics:
  wall: 5*firing*supply^2 - radiated - 0.001*(wall - 300)
  charge: 0.5*radiated - 0.0003*(charge - 300)
barriers:
  lining: wall <= 1250
  melt: charge <= 1100
backup:
  horizon: 120
  law: {firing: 0}
scenario:
  duration: 500
  start: {wall: 800, charge: 700}
  nominal: {firing: 1}
