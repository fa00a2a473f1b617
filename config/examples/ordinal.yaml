# Two arms and an outcome in ordered categories. The trial and all its figures are invented.
spec_version: 1
trial:
  id: MY-ORDINAL-TRIAL           # names the results folder
  title: Drug S after ischaemic stroke
  phase: III
  note: This is an invented example.
endpoint:
  name: Disability at 90 days
  type: ordinal
  categories: [dead, severe, moderate, slight, none]   # optional; the worst comes first
arms:                            # the control comes first
  - {name: Placebo, probabilities: [15%, 20%, 25%, 25%, 15%]}
  - {name: Drug S, odds_ratio: 1.6}   # of a better category, so above 1 is benefit
hypothesis:
  type: superiority              # or non_inferiority or equivalence, with an odds ratio as margin
  alpha: 0.05
  sides: 2
  power: 0.9
dropout: {probability: 0.03}
interim:
  timing: [0.5]
  efficacy: {spending: obrien_fleming}
  futility: {effect: 1}          # stop if the estimated odds ratio is 1 or less
sources:                         # printed beside each assumption
  arms.0.probabilities: A stroke registry (invented)
  arms.1.odds_ratio: Smallest benefit that would change practice (invented)
simulation: {iterations: 51000, seed: 20261221}   # the default is 100,000 iterations
