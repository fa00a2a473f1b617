- name: 'Bioequivalence: a CV of 30%'
  source: PowerTOST, sampleN.TOST(CV = 0.3)
  spec:
    design: crossover
    endpoint: {type: continuous}
    arms: [{name: Reference}, {name: Test, ratio: 0.95}]
    variability: {within_cv: 0.3}
    hypothesis: {type: equivalence, scale: ratio, alpha: 0.05, limits: [0.8, 1.25], power: 0.8}
  expect:
    sample_size.total: 40
    power: {value: 0.815845, tol: 0.000001}

- name: 'Bioequivalence: a CV of 20%'
  source: PowerTOST's README, sampleN.TOST(CV = 0.2)
  spec:
    design: crossover
    endpoint: {type: continuous}
    arms: [{name: Reference}, {name: Test, ratio: 0.95}]
    variability: {within_cv: 0.2}
    hypothesis: {type: equivalence, scale: ratio, alpha: 0.05, limits: [0.8, 1.25], power: 0.8}
  expect:
    sample_size.total: 20
    power: {value: 0.834680, tol: 0.000001}

- name: 'Bioequivalence: narrow limits'
  source: PowerTOST's README, sampleN.TOST(CV = 0.125, theta0 = 0.975, theta1 = 0.9)
  spec:
    design: crossover
    endpoint: {type: continuous}
    arms: [{name: Reference}, {name: Test, ratio: 0.975}]
    variability: {within_cv: 0.125}
    hypothesis: {type: equivalence, scale: ratio, alpha: 0.05, margin: 1.11111111111, power: 0.8}
  expect:
    sample_size.total: 32
    power: {value: 0.800218, tol: 0.000001}

- name: 'Bioequivalence: the power of 24'
  source: PowerTOST, power.TOST(CV = 0.25, n = 24)
  spec:
    design: crossover
    endpoint: {type: continuous}
    arms: [{name: Reference}, {name: Test, ratio: 0.95}]
    variability: {within_cv: 0.25}
    hypothesis: {type: equivalence, scale: ratio, alpha: 0.05, limits: [0.8, 1.25]}
    sample_size: 24
  expect:
    power: {value: 0.7391155, tol: 0.000001}

- name: Paired t test
  source: R, power.t.test(delta = 5, sd = 10, power = 0.9, type = "paired")
  spec:
    design: paired
    endpoint: {type: continuous}
    arms: [{name: Before, mean: 0}, {name: After, mean: 5}]
    variability: {sd_of_differences: 10}
    hypothesis: {alpha: 0.05, sides: 2, power: 0.9}
  expect:
    unrounded.sample_size: {value: 43.9955, tol: 0.0001}
    sample_size.total: 44

- name: Paired non-inferiority, from a correlation
  source: R, power.t.test(delta = 1.5, sd = 3.5 * sqrt(0.6), power = 0.9, type = "paired")
  spec:
    design: paired
    endpoint: {type: continuous, better: lower}
    arms: [{name: Control, mean: 18}, {name: Drug, mean: 18}]
    variability: {sd: 3.5, correlation: 0.7}
    hypothesis: {type: non_inferiority, margin: 1.5, alpha: 0.025, power: 0.9}
  expect:
    unrounded.sample_size: {value: 36.2996, tol: 0.0001}

- name: Crossover t test
  source: R, power.t.test(delta = 120, sd = 150 / sqrt(2), power = 0.9) for the two sequences' half differences
  spec:
    design: crossover
    endpoint: {type: continuous}
    arms: [{name: Placebo, mean: 0}, {name: Drug, mean: 120}]
    variability: {within_sd: 150}
    hypothesis: {alpha: 0.05, sides: 2, power: 0.9}
  expect:
    unrounded.sample_size: {value: 34.8734, tol: 0.0002}
    sample_size.per_arm: [18, 18]

- name: One-sample t test
  source: R, power.t.test(delta = 25, sd = 45, power = 0.8, type = "one.sample")
  spec:
    design: one_arm
    endpoint: {type: continuous}
    reference: {mean: -20}
    arms: [{name: Drug, mean: 5, sd: 45}]
    hypothesis: {alpha: 0.025, sides: 1, power: 0.8}
  expect:
    unrounded.sample_size: {value: 27.4131, tol: 0.0001}

- name: McNemar's test by Connor's formula
  source: The worked example at powerandsamplesize.com, with discordant shares of 0.45 and 0.05
  spec:
    design: paired
    endpoint: {type: binary}
    arms: [{name: A, proportion: 0.3}, {name: B, proportion: 0.7}]
    variability: {discordant: 0.5}
    hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
    analysis: {test: asymptotic}
    method: normal
  expect:
    sample_size.total: 23

- name: One-sample log-rank test by Wu's formula
  source: The example of Wu 2015, as the R package logRank1s gives it; the Weibull median is 9 years
  spec:
    design: one_arm
    endpoint: {type: time_to_event}
    time_unit: years
    reference:
      survival: {weibull: {shape: 1.22, scale: 12.1538}}
    arms: [{name: Drug, hazard_ratio: 0.571429}]
    hypothesis: {alpha: 0.05, sides: 1, power: 0.8}
    accrual: {duration: 5}
    follow_up: 3
    analysis: {critical_value: normal}
    method: wu
  expect:
    sample_size.total: 88

- name: 'Bioequivalence: the ratio solved for'
  source: PowerTOST's power for 40 participants at a ratio of 0.95, read the other way
  spec:
    design: crossover
    endpoint: {type: continuous}
    arms: [{name: Reference}, {name: Test}]
    variability: {within_cv: 0.3}
    hypothesis: {type: equivalence, scale: ratio, limits: [0.8, 1.25], alpha: 0.05, power: 0.815845}
    sample_size: 40
  expect:
    ratio: {value: 0.95, tol: 0.00001}
