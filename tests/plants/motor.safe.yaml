# A DC motor with dry friction drives a table at its stop. Its current is limited too.
version: 2
name: Motor
sample_time: 0.004
states:
  angle: {range: [-10, 10], error: 0.002}
  speed: {range: [-100, 100], error: 0.2}
  current: {range: [-8, 8], error: 0.05}
inputs: {voltage: [-24, 24]}
unknowns: {inertia: [0.0008, 0.0012], resistance: [0.9, 1.2]}
dynamics:
  angle: speed
  speed: (0.1*current - 0.02*sign(speed)) / inertia
  current: (voltage - resistance*current - 0.1*speed) / 0.01
backup:
  horizon: 0.35
  law: {voltage: "0.1*speed + max(-6, min(6, -0.4*speed))"}
scenario:
  duration: 0.8
  start: {angle: -8}
  nominal: {voltage: 12}
