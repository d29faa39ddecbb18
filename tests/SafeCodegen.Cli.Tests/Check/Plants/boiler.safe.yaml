# A burner at full flame meets a pressure limit, with a noisy gauge and a load that jumps.
name: Boiler
sample_time: 0.05
states:
  pressure: {range: [0, 12], enforce: false, error: 0.15}
inputs: {flame: [0, 1]}
unknowns: {gain: [0.5, 0.9]}
disturbances: {load: [0.01, 0.04]}
dynamics: {pressure: gain*flame - load*pressure}
barriers: {relief: pressure <= 10}
scenario: {duration: 120, start: {pressure: 4}, truth: {gain: 0.85}, nominal: {flame: 1}}
