# A lander whose engine cannot be shut off comes down too fast. It may touch the ground only slowly.
version: 2
name: Lander
sample_time: 0.1
states:
  height: {range: [-5, 300], enforce: false, error: 0.1}
  climb: {range: [-30, 10], error: 0.05}
  mass: {range: [700, 1100], enforce: false, error: 2}
inputs:
  thrust: {range: [800, 4500], slew: 4000, initial: 1600}
unknowns: {efficiency: [0.95, 1.02]}
dynamics: {height: climb, climb: efficiency*thrust/mass - 1.62, mass: -thrust/3000}
barriers:
  ground: {keep: height >= 2, unless: climb >= -1}
backup:
  horizon: 10
  law: {thrust: mass*(1.62 - 1.5*climb)}
scenario:
  duration: 20
  start: {height: 120, climb: -8, mass: 1000}
  nominal: {thrust: mass*(1.62 + (-12 - climb))}
