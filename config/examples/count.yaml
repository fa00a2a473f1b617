# Two arms and a count of recurring events. The trial and all its figures are invented.
spec_version: 1
trial:
  id: MY-COUNT-TRIAL             # names the results folder
  title: Drug V in severe asthma
  phase: III
  note: This is an invented example.
endpoint:
  name: Exacerbation rate
  type: count
  events: exacerbations          # what the documents call them
  dispersion: 0.6                # variance = mean + dispersion × mean²; 0 for Poisson
time_unit: years                 # of the rates, and of every time without a unit of its own
arms:                            # the control comes first
  - {name: Placebo, rate: 1.8}
  - {name: Drug V, rate_ratio: 0.6}   # or its own rate
hypothesis:
  type: superiority              # or non_inferiority or equivalence, with a ratio as margin
  alpha: 0.05
  sides: 2
  power: 0.9
follow_up_per_patient: 1         # or `follow_up` after the last entry, to a common end
dropout: {probability: 0.15, by: 1}   # without `by`, those who leave give no data
accrual: {duration: 2}
interim:                         # with accrual a look is on a date, and uses all exposure
  timing: [0.6]
  efficacy: {spending: obrien_fleming}
sources:                         # printed beside each assumption
  arms.0.rate: Placebo arm of the phase II study (invented)
  endpoint.dispersion: Negative binomial fit to the phase II study (invented)
  arms.1.rate_ratio: Smallest reduction that would change practice (invented)
simulation: {iterations: 51000, seed: 20261221}   # the default is 100,000 iterations
