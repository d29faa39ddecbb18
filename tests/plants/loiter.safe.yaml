# A plane that must roll before it turns is flown out of a round fence, in a wind.
version: 2
name: Loiter
sample_time: 0.1
delay: 0.1
states:
  x: {range: [-400, 400], enforce: false, error: 1}
  y: {range: [-400, 400], enforce: false, error: 1}
  heading: {range: [-100, 100], enforce: false, error: 0.01}
  bank: {range: [-0.8, 0.8], error: 0.01}
inputs: {roll_rate: [-1, 1]}
disturbances: {wind_x: [-1, 1], wind_y: [-1, 1]}
dynamics:
  x: 18*cos(heading) + wind_x
  y: 18*sin(heading) + wind_y
  heading: 9.81*tan(bank) / 18
  bank: roll_rate
barriers:
  fence: hypot(x, y) <= 300
backup:
  horizon: 16
  sample_time: 0.2
  law: {roll_rate: 2*(0.7 - bank)}
scenario:
  duration: 35
  start: {x: 50}
  nominal: {roll_rate: -2*bank}
