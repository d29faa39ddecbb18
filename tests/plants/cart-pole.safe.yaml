# A balanced pole's cart is sent past the end of its rail.
version: 2
name: CartPole
sample_time: 0.02
constants: {cart: 1, pole: 0.1, length: 0.5, g: 9.81}
states:
  x: {range: [-2, 2], error: 0.001}
  v: {range: [-3, 3], error: 0.005}
  angle: {range: [-0.4, 0.4], error: 0.001}
  spin: {range: [-3, 3], error: 0.005}
inputs: {force: [-12, 12]}
disturbances: {rub: [-0.05, 0.05]}
let:
  push: (force + rub + pole*sin(angle)*(length*spin^2 - g*cos(angle))) / (cart + pole*sin(angle)^2)
dynamics:
  x: v
  v: push
  angle: spin
  spin: (g*sin(angle) - push*cos(angle)) / length
backup:
  horizon: 2
  law: {force: 3*v + 35*angle + 7*spin}
scenario:
  duration: 6
  nominal: {force: 1.5*(x - 3) + 3*v + 35*angle + 7*spin}
