# A car that is told to close up on one that drives at 20 m/s.
name: Follower
sample_time: 0.05
states:
  gap: {range: [0, 200], enforce: false}
  excess: [-15, 15]
inputs: {force: [-8000, 4000]}
unknowns:
  mass: {range: [1200, 2000], guess: 1500}
  drag: {range: [0.2, 0.6], guess: 0.3}
dynamics: {gap: -excess, excess: (force - drag*(20 + excess)^2) / mass}
barriers: {headway: {keep: gap >= 1.8*(20 + excess)}}
scenario:
  duration: 60
  start: {gap: 80}
  truth: {mass: 1800, drag: 0.5}
  track: {gap: 20 + 60*exp(-(t/15)^2)}
