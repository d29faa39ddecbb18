# A pump fills one tank, which drains into another. Neither may overflow.
version: 2
name: Tanks
sample_time: 0.5
delay: [0.5, 1]
states:
  upper: {range: [0.02, 1], enforce: false, error: 0.003}
  lower: {range: [0.02, 1], enforce: false, error: 0.003}
inputs: {pump: [0.004, 0.04]}
unknowns: {orifice: [0.028, 0.034], outlet: [0.022, 0.028]}
dynamics:
  upper: pump - orifice*sqrt(upper)
  lower: orifice*sqrt(upper) - outlet*sqrt(lower)
barriers:
  upper_rim: upper <= 0.9
  lower_rim: lower <= 0.7
backup:
  horizon: 40
  law: {pump: 0}
scenario:
  duration: 120
  start: {upper: 0.3, lower: 0.3}
  nominal: {pump: 0.035}
