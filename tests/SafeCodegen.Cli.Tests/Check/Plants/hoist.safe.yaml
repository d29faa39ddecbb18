# Large units: millimetres and newtons.
name: Hoist
sample_time: 0.02
states:
  height: [0, 20000]
  speed: [-2000, 2000]
inputs: [pull]
unknowns:
  mass: {range: [400, 1000], guess: 600}
  drag: {range: [0, 0.3], guess: 0.1}
dynamics: {height: speed, speed: 1000*(pull - drag*speed)/mass - 9810}
barriers: {ceiling: {keep: height <= 15000}}
scenario:
  duration: 80
  start: {height: 10000}
  truth: {mass: 500, drag: 0.2}
  track: {height: 10000 + 7000*sin(t/8)}
