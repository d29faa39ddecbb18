# A car of unknown mass and drag closes on a slower one. Its driver wishes to tailgate; the barrier keeps 1.8 s of headway.
name: Cruise
sample_time: 0.02

constants:
  lead_speed: 20

states:
  gap: [0, 150]
  closing: [-15, 15]  # our speed less the lead car's

inputs:
  force: [-6, 3]  # kN: braking and driving

unknowns:
  mass: {range: [1.2, 2], guess: 1.5}  # tonnes
  drag: {range: [0.1, 0.3], guess: 0.2}  # kN at the lead car's speed

let:
  speed: lead_speed + closing

dynamics:
  gap: -closing
  closing: (force - drag*(speed/lead_speed)^2) / mass

barriers:
  headway:
    keep: gap >= 1.8*speed

# The brakes are weak, so the barrier must act early, with a small alpha.
controller:
  lqr: {Q: [0.01, 0.2], R: [1]}
  alpha: 0.4

scenario:
  duration: 60
  start: {gap: 90, closing: 5}
  truth: {mass: 1.9, drag: 0.12}
  track: {gap: 20}
