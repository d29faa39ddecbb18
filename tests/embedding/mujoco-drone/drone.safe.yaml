# The drone of specs/drone.safe.yaml, widened to cover its flight controller: each body rate follows its command with a
# lag, and a gyro measures it. The kicks are what the digital rate loop departs from that lag.
version: 2
name: Drone
sample_time: 0.02
delay: 0.02
constants: {g: 9.81, lag: 0.04}
states:
  x: {range: [-11, 11], enforce: false, error: 0.02}
  y: {range: [-11, 11], enforce: false, error: 0.02}
  z: {range: [0, 6], enforce: false, error: 0.02}
  vx: {range: [-5, 5], error: 0.03}
  vy: {range: [-5, 5], error: 0.03}
  vz: {range: [-2, 2], error: 0.03}
  roll: {range: [-0.7, 0.7], error: 0.005}
  pitch: {range: [-0.7, 0.7], error: 0.005}
  yaw: {range: [-30, 30], enforce: false, error: 0.01}
  gyro_p: {range: [-4.5, 4.5], enforce: false, error: 0.02}
  gyro_q: {range: [-4.5, 4.5], enforce: false, error: 0.02}
  gyro_r: {range: [-1.5, 1.5], enforce: false, error: 0.02}
inputs:
  thrust: {range: [2, 22], initial: 10}
  p: [-4, 4]
  q: [-4, 4]
  r: [-1, 1]
unknowns:
  mass: {range: [0.9, 1.15], guess: 1}
disturbances:
  wind_x: [-0.3, 0.3]
  wind_y: [-0.3, 0.3]
  kick_p: [-1.5, 1.5]
  kick_q: [-1.5, 1.5]
  kick_r: [-0.5, 0.5]
let:
  lift: thrust / mass
  forward: vx*cos(yaw) + vy*sin(yaw)
  left: vy*cos(yaw) - vx*sin(yaw)
  swing: gyro_q*sin(roll) + gyro_r*cos(roll)
dynamics:
  x: vx
  y: vy
  z: vz
  vx: lift*(cos(roll)*sin(pitch)*cos(yaw) + sin(roll)*sin(yaw)) + wind_x
  vy: lift*(cos(roll)*sin(pitch)*sin(yaw) - sin(roll)*cos(yaw)) + wind_y
  vz: lift*cos(roll)*cos(pitch) - g
  roll: gyro_p + swing*tan(pitch)
  pitch: gyro_q*cos(roll) - gyro_r*sin(roll)
  yaw: swing / cos(pitch)
  gyro_p: (p - gyro_p) / lag + kick_p
  gyro_q: (q - gyro_q) / lag + kick_q
  gyro_r: (r - gyro_r) / lag + kick_r
barriers:
  east_west: -10 <= x <= 10
  north_south: -10 <= y <= 10
  height: 0.5 <= z <= 5
backup:
  horizon: 2
  law:
    thrust: mass*(g - 4*vz) / (cos(roll)*cos(pitch))
    p: 6*(max(-0.5, min(0.5, 0.2*left)) - roll)
    q: 6*(max(-0.5, min(0.5, -0.2*forward)) - pitch)
