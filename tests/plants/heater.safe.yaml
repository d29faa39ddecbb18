# A block goes on warming after its element is switched off. Only the block has a thermometer.
version: 2
name: Heater
sample_time: 1
delay: 2
states:
  block: {range: [0, 120], enforce: false, error: 0.2}
  element: {range: [0, 300], enforce: false, measured: false, initial: [18, 25]}
inputs: {power: [0, 400]}
unknowns: {loss: [0.8, 1.2]}
disturbances: {room: [15, 25]}
dynamics:
  element: (power - 4*(element - block)) / 60
  block: (4*(element - block) - loss*(block - room)) / 300
barriers:
  scald: block <= 80
backup:
  horizon: 60
  law: {power: 0}
scenario:
  duration: 200
  start: {block: 20, element: 20}
  nominal: {power: 40*(95 - block)}
