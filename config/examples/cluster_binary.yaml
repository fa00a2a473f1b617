# Two arms of clusters, and a binary endpoint. The trial and all its figures are invented.
spec_version: 1
trial:
  id: MY-CLUSTER-BINARY-TRIAL    # names the results folder
  title: A falls prevention programme in care homes
  note: This is an invented example.
design:
  type: cluster
  units: care homes              # what the documents call the clusters
  icc: 0.03                      # the intracluster correlation, on the proportion scale
  clusters: 30                   # the total of both arms
  size_cv: 0.3                   # the SD of the sizes over their mean; 0 if all are equal
  # `cluster_size` is left out, so it is solved for. With too few clusters none is enough.
endpoint: {name: Occurrence of a fall within six months, type: binary, better: lower}
arms:                            # the control comes first
  - {name: Usual care, proportion: 0.35}
  - {name: Programme, proportion: 0.2}   # or a risk_ratio or odds_ratio
hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
analysis: {test: unweighted}     # a t test on the clusters' proportions; or weighted
sources:                         # printed beside each assumption
  design.icc: Routine data from 60 homes (invented)
  arms.0: Routine data from 60 homes (invented)
  arms.1.proportion: Smallest reduction that commissioners would fund (invented)
simulation: {iterations: 51000, seed: 20261221}   # the default is 100,000 iterations
