# Two arms of clusters, and a continuous endpoint. The whole trial is invented.
spec_version: 1
trial:
  id: MY-CLUSTER-TRIAL           # names the results folder
  title: Pharmacist-led review of blood pressure in general practice
  note: This is an invented example.
design:
  type: cluster
  units: general practices       # what the documents call the clusters
  icc: 0.05                      # the intracluster correlation
  cluster_size: 15               # the mean number recruited in each
  size_cv: 0.5                   # the SD of the sizes over their mean; 0 if all are equal
  # `clusters`, the total of both arms, is left out, so it is solved for.
  # Or give it, and leave out cluster_size, the power or the second mean to solve for that.
endpoint:
  name: Systolic blood pressure at 12 months
  type: continuous
  unit: mmHg
  better: lower
arms:                            # the control first; sd includes that between clusters
  - {name: Usual care, mean: 148, sd: 15}
  - {name: Pharmacist review, mean: 141}
hypothesis: {alpha: 0.05, sides: 2, power: 0.9}
analysis: {test: mixed}          # or a t test on the cluster means: unweighted, weighted
dropout: {probability: 0.1}      # of patients, not of clusters
sources:                         # printed beside each assumption
  design.icc: Audit of 40 practices (invented)
  design.size_cv: List sizes of the practices that have expressed interest (invented)
  arms.0: Audit of 40 practices (invented)
  arms.1.mean: Smallest reduction that would justify the service (invented)
simulation: {iterations: 51000, seed: 20261221}   # the default is 100,000 iterations
