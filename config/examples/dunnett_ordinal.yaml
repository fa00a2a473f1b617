# Two treatments, each compared with usual care on an ordered scale. The trial and all its figures are invented.
spec_version: 1
trial:
  id: MY-TWO-TREATMENT-ORDINAL-TRIAL   # names the results folder
  title: Two treatments for adults in hospital with influenza
  note: This is an invented example.
endpoint:
  name: Clinical status on day 7
  type: ordinal
  categories: [dead, ventilated, on oxygen, in hospital, at home]   # optional; the worst comes first
arms:                            # control first
  - {name: Usual care, probabilities: [5%, 10%, 20%, 25%, 40%], allocation: 3}
  - {name: Treatment, count: 2, odds_ratio: 1.8, allocation: 2}
analysis:
  comparison: dunnett            # or bonferroni
  test: proportional_odds        # or wilcoxon
hypothesis:
  alpha: 0.05                    # familywise
  sides: 2
  power: 0.8                     # or give sample_size in place of the power
  power_for: each                # or any, all
sources:
  arms.0.probabilities: Audit of the participating hospitals (invented)
simulation: {iterations: 30000, seed: 20261221}
