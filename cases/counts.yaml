- name: 'Negative binomial: Zhu and Lakkis, table I'
  source: Zhu and Lakkis 2014, table I, approach 3, as the help of Chatfield's Stata command power tworates_zhu quotes it
  spec:
    endpoint: {type: count, dispersion: 0.4}
    arms: [{name: Control, rate: 0.8}, {name: Drug, rate_ratio: 0.85}]
    hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
    follow_up_per_patient: 0.75
    method: zhu_lakkis
  expect:
    sample_size.per_arm: [1311, 1311]

- name: 'Negative binomial: equivalence, true rates'
  source: PASS manual, chapter 468, after Zhu 2017, as the tests of statsmodels 0.15 quote it
  spec: &equivalence
    endpoint: {type: count, dispersion: 0.35}
    arms: [{name: Control, rate: 2.5}, {name: Drug, rate: 2.5}]
    hypothesis: {type: equivalence, margin: 1.142857142857, alpha: 0.05, power: 0.9}
    follow_up_per_patient: 0.9
    method: keene
  expect:
    sample_size.per_arm: [965, 965]
    power: {value: 0.90022, tol: 0.00001}

- name: 'Negative binomial: equivalence, fixed marginal total'
  source: PASS manual, chapter 468, after Zhu 2017, as the tests of statsmodels 0.15 quote it
  spec:
    <<: *equivalence
    method: zhu_lakkis
  expect:
    sample_size.per_arm: [966, 966]
    power: {value: 0.90015, tol: 0.00001}

- name: 'Negative binomial: fixed exposure'
  source: rpact's unit tests of getSampleSizeCounts, January 2024
  spec:
    endpoint: {type: count, dispersion: 0.71}
    arms: [{name: Control, rate: 0.27529412}, {name: Drug, rate_ratio: 0.7}]
    hypothesis: {alpha: 0.01, sides: 1, power: 0.95}
    follow_up_per_patient: 1
  expect:
    sample_size.total: 2540

- name: 'Negative binomial: exposure to a common end'
  source: rpact's unit tests of getSampleSizeCounts, January 2024
  spec:
    endpoint: {type: count, dispersion: 0.71}
    arms: [{name: Control, rate: 0.27529412}, {name: Drug, rate_ratio: 0.7}]
    hypothesis: {alpha: 0.01, sides: 1, power: 0.95}
    accrual: {duration: 7}
    follow_up: 1
  expect:
    sample_size.total: 886

- name: 'Poisson: follow-up solved for, 4:1'
  source: rpact's unit tests of getSampleSizeCounts, January 2024
  spec:
    endpoint: {type: count, dispersion: 0}
    arms: [{name: Control, rate: 1.4}, {name: Drug, rate: 1.2, allocation: 4}]
    hypothesis: {alpha: 0.01, sides: 1, power: 0.95}
    sample_size: 100
    accrual: {duration: 20}
  expect:
    unrounded.duration: {value: 40.615784, tol: 0.0001}

- name: 'Negative binomial: three analyses'
  source: rpact's unit tests of getSampleSizeCounts, January 2024; rpact spaces its patients evenly, which moves the dates a little
  spec:
    endpoint: {type: count, dispersion: 0.71}
    arms: [{name: Control, rate: 0.27529412}, {name: Drug, rate_ratio: 0.7}]
    hypothesis: {alpha: 0.025, sides: 1, power: 0.9}
    accrual: {duration: 7}
    follow_up_per_patient: 1
    interim:
      timing: [0.32, 0.57]
      efficacy: {boundary: wang_tsiatis, delta: 0.25}
      futility: {z: [-0.4, 0.1]}
  expect:
    sample_size.total: 1806
    unrounded.looks.0.time: {value: 2.7119374, tol: 0.005}
    unrounded.looks.1.time: {value: 4.4624998, tol: 0.005}
    looks.0.efficacy_probability.h1: {value: 0.19514116, tol: 0.002}
    early_stop_probability.h1: {value: 0.58288364, tol: 0.002}
    expected_sample_size.h1: {value: 1331.663, tol: 2}
    expected_duration.h1: {value: 5.5773593, tol: 0.01}

- name: 'Clusters: power'
  source: The manual of the R package WebPower, wp.crt2arm, whose power adds the wrong tail's small share
  spec:
    design: {type: cluster, icc: 0.1, clusters: 10, cluster_size: 20, size_cv: 0}
    endpoint: {type: continuous}
    arms: [{name: Control, mean: 0, sd: 1}, {name: New, mean: 0.6}]
    hypothesis: {alpha: 0.05, sides: 2}
  expect:
    power: {value: 0.5901684, tol: 0.0001}
    clusters.degrees_of_freedom: 8
    clusters.design_effect: {value: 2.9, tol: 0.000001}

- name: 'Clusters: their size'
  source: The manual of the R package WebPower, wp.crt2arm
  spec:
    design: {type: cluster, icc: 0.1, clusters: 10, size_cv: 0}
    endpoint: {type: continuous}
    arms: [{name: Control, mean: 0, sd: 1}, {name: New, mean: 0.8}]
    hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
  expect:
    unrounded.cluster_size: {value: 16.02558, tol: 0.001}
    clusters.size: 17

- name: 'Clusters: their number'
  source: The manual of the R package clusterPower, crtpwr.2mean, reading its variance of 5 as the total
  spec:
    design: {type: cluster, icc: 0.1, cluster_size: 10, size_cv: 0}
    endpoint: {type: continuous}
    arms: [{name: Control, mean: 0, sd: 2.236067977}, {name: New, mean: 1}]
    hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
  expect:
    clusters.per_arm: [16, 16]

- name: 'Clusters: no size is enough'
  source: The rule of Hemming and others 2011, that an arm's clusters must exceed the correlation times its 63 patients if unclustered
  spec:
    design: {type: cluster, icc: 0.1, clusters: 12, size_cv: 0}
    endpoint: {type: continuous}
    arms: [{name: Control, mean: 0, sd: 1}, {name: New, mean: 0.5}]
    hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
  refuse: [design.clusters, no cluster size is enough]

- name: 'Clusters: one look, with O''Brien–Fleming-type spending'
  source: The bivariate normal distribution in SciPy, for a trial so large that t is as good as z
  spec:
    design: {type: cluster, icc: 0.05, cluster_size: 10, size_cv: 0, clusters: 2000}
    endpoint: {type: continuous}
    arms: [{name: Usual, mean: 0, sd: 1}, {name: New, mean: 0.05}]
    hypothesis: {alpha: 0.025, sides: 1}
    interim: {clusters: [1000], efficacy: {spending: obrien_fleming}}
  expect:
    power: {value: 0.8342, tol: 0.0005}
