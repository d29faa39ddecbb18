# Two valves share one pump.
name: Tanks
sample_time: 0.1
states: {a: [0, 2], b: [0, 2]}
inputs: {p: {range: [0, 1], slew: 0.5, initial: 0.3}, q: {range: [0, 1], initial: 0.3}}
unknowns: {k: [0.15, 0.25]}
dynamics: {a: p - k*(a + 1), b: q - k*(b + 1)}
barriers: {pump: p + q <= 1.2}
scenario: {duration: 40, start: {a: 1, b: 1}, nominal: {p: sin(t/5), q: 1}}
