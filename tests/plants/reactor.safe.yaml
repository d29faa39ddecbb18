# A stirred tank whose reaction runs away when it is hot. Its way out is full cooling and no feed.
version: 2
name: Reactor
sample_time: 0.5
states:
  concentration: {range: [0, 2], enforce: false, error: 0.01}
  temperature: {range: [280, 400], enforce: false, error: 0.2}
inputs:
  feed: [0, 0.02]
  coolant: {range: [285, 340], initial: 300}
unknowns: {activity: [0.9, 1.1]}
let:
  reaction: activity*0.01*exp(6000*(1/330 - 1/temperature))*concentration
dynamics:
  concentration: feed*(2 - concentration) - reaction
  temperature: 100*reaction - 0.04*(temperature - coolant) + feed*(300 - temperature)
barriers:
  runaway: temperature <= 355
backup:
  horizon: 40
  law: {feed: 0, coolant: 285}
scenario:
  duration: 120
  start: {concentration: 0.5, temperature: 320}
  nominal: {feed: 0.015, coolant: 335}
