# Two doses, each compared with placebo on an event that recurs. The trial and all its figures are invented.
spec_version: 1
trial:
  id: MY-TWO-DOSE-COUNT-TRIAL    # names the results folder
  title: Two doses of Drug E to prevent asthma exacerbations
  note: This is an invented example.
endpoint:
  name: Rate of severe exacerbations
  type: count
  events: exacerbations
  dispersion: 0.7                # a count with mean μ has the variance μ + dispersion·μ²
time_unit: years                 # of every rate and time
arms:                            # control first; others give a rate or a rate_ratio
  - {name: Placebo, rate: 1.6}
  - {name: Low dose, rate_ratio: 0.6}
  - {name: High dose, rate_ratio: 0.55}
follow_up_per_patient: 1         # or accrual and follow_up, for a common end
dropout: {probability: 0.1, by: 1}
analysis: {comparison: dunnett}  # or bonferroni
hypothesis:
  alpha: 0.05                    # familywise
  sides: 2
  power: 0.9                     # or give sample_size in place of the power
  power_for: each                # or any, all
sources:
  arms.0.rate: Placebo arm of an earlier trial (invented)
simulation: {iterations: 30000, seed: 20261221}
