# At its heaviest it has little thrust to spare.
name: Drone
sample_time: 0.01
states:
  z: {range: [0, 30]}
  vz: {range: [-5, 5]}
inputs: {thrust: [0, 22]}
unknowns: {m: [1, 2], drag: [0, 0.3]}
dynamics: {z: vz, vz: (thrust - drag*vz*abs(vz))/m - 9.81}
barriers:
  floor: {keep: z >= 1}
scenario: {duration: 30, start: {z: 20}, truth: {m: 2, drag: 0}, track: {z: 0}}
