- name: 'Proportional odds: the FLU-IVIG trial'
  source: The example of Stata's artcat, which gives 322 by another approximation
  spec: &influenza
    endpoint: {type: ordinal}
    arms:
      - {name: Control, probabilities: [0.018, 0.036, 0.156, 0.141, 0.39, 0.259]}
      - {name: Drug, odds_ratio: 1.77}
    hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
  expect:
    unrounded.sample_size: {value: 322, tol: 1}

- name: "Whitehead's formula: six categories"
  source: R, Hmisc 5.2
  spec:
    <<: *influenza
    method: whitehead
  expect:
    unrounded.sample_size: {value: 319.1532, tol: 0.0001}
