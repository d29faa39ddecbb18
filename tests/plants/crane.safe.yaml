# A gantry's load swings, and must stay clear of a wall.
version: 2
name: Crane
sample_time: 0.05
delay: 0.05
states:
  x: {range: [-1, 10], enforce: false, error: 0.005}
  v: {range: [-1.5, 1.5], error: 0.01}
  sway: {range: [-0.3, 0.3], error: 0.002}
  spin: {range: [-1, 1], enforce: false, measured: false, initial: [-0.01, 0.01]}
inputs: {drive: [-1, 1]}
unknowns: {rope: [2.8, 3.2]}
dynamics:
  x: v
  v: drive
  sway: spin
  spin: -(9.81*sin(sway) + drive*cos(sway)) / rope
barriers:
  wall: 0 <= x + 3*sin(sway) <= 8
backup:
  horizon: 5
  law: {drive: -1.2*v + 2*spin}
scenario:
  duration: 12
  start: {x: 1}
  nominal: {drive: 2*(1.2 - v)}
