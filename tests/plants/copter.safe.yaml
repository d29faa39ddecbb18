# A copter that takes thrust and tilt, and reaches the tilt with a lag, flies at a wall in a wind.
version: 2
name: Copter
sample_time: 0.04
delay: 0.04
constants: {g: 9.81}
states:
  x: {range: [-12, 12], enforce: false, error: 0.03}
  z: {range: [0, 8], enforce: false, error: 0.03}
  vx: {range: [-5, 5], error: 0.05}
  vz: {range: [-2, 2], error: 0.05}
  tilt: {range: [-0.6, 0.6], enforce: false, error: 0.005}
inputs:
  lift: {range: [3, 18], initial: 9.81}
  lean: [-0.5, 0.5]
disturbances: {wind: [-0.5, 0.5]}
dynamics:
  x: vx
  z: vz
  vx: lift*sin(tilt) + wind
  vz: lift*cos(tilt) - g
  tilt: (lean - tilt) / 0.15
barriers:
  walls: -10 <= x <= 10
  height: 1 <= z <= 6
backup:
  horizon: 2.5
  law:
    lift: (g - 3*vz) / cos(tilt)
    lean: -0.2*vx
scenario:
  duration: 8
  start: {z: 3}
  nominal: {lift: g + 3*(-0.5 - vz), lean: 0.15*(4 - vx)}
