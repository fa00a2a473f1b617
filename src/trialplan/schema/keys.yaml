# What editors and docs/reference.md say about each key. After a change here or in a model, run `make reference`.

# Keys that a design's model inherits and that one of its rules always refuses, by the model's class. The reference leaves
# them out for that design, and editors do not offer those at the top level.
refused:
  AdaptiveRmstSpec: [analysis, interim, method, reestimation, strata, sample_size, report.audience, hypothesis.margin]
  ClusterSpec: [sample_size]
  InteractionSpec: [report.audience, hypothesis.margin]
  ManySpec: [hypothesis.margin]
  OneArmSurvivalSpec: [report.audience]
  PairwiseSpec: [report.audience]
  SeamlessSpec: [hypothesis.margin]
  TwoEndpointSpec: [endpoint, follow_up, interim, hypothesis.margin]

# By the key's name. `Class.key` wins over that, for the class and its subclasses.
meanings:
  # Every design
  spec_version: The version of this format, 1.
  trial: What the documents call the trial.
  id: Letters, digits, dots, hyphens and underscores. It names the results folder.
  title: The trial's title.
  phase: Such as III.
  protocol_version: Kept as typed.
  sponsor: The sponsor's name.
  date: The documents' date, such as 2027-03-01. Without it they have none.
  note: A remark for the first page.
  estimand: The attributes of ICH E9(R1), in your own words.
  population: The patients whom the question is about.
  treatment: The treatments compared.
  variable: What is measured in each patient.
  intercurrent_events: How events such as stopping treatment are handled.
  summary: The population-level summary, such as a hazard ratio.
  sources: Where each assumption comes from, by dotted key, such as arms.0.survival. A block's source covers its keys.
  simulation: The check by simulation.
  iterations: Simulated trials for each scenario.
  seed: Of every random number.
  tolerance: How far a claim may be out before it fails.
  Tolerances.power: A shortfall in power.
  Tolerances.alpha: An excess of type I error, as a fraction of alpha.
  Tolerances.probability: An error in any other probability.
  Tolerances.mean: A relative error in an expected size, count or time.
  report: How the documents look.
  reference_docx: A Word file whose styles the documents take, relative to the spec.
  font: A font file (.ttf, .otf or .ttc) for a script that the PDF and the figures lack, relative to the spec.
  audience: The public version leaves out the futility and re-estimation rules.
  amendment: Adds a comparison with an earlier version to the appendix.
  previous: The earlier spec's file, relative to this one.
  reason: Why the design changed.
  method: How the design is calculated.
  time_unit: Of every time and rate in the file.
  sample_size: The total randomized or enrolled. Leave it out to solve for it.
  name: As the documents show it.

  # Endpoints and arms
  design: The kind of trial, parallel by default. A name is short for a block with only that type.
  type: The kind of design.
  endpoint: The primary endpoint.
  Endpoint.type: The kind of outcome.
  Response.type: The kind of outcome.
  Estimated.type: The kind of outcome.
  unit: Of the measurement, such as mmHg.
  events: The events' name in the plural, such as deaths.
  better: The direction of benefit. For superiority it follows the assumed effect, if that is given.
  dispersion: k, where a count with mean μ has the variance μ + kμ². 0 is Poisson.
  arms: The treatments. A control comes first.
  allocation: The arm's relative size.
  count: That many alike arms.
  dose: The arm's score in a trend test.
  mean: The assumed mean.
  sd: The assumed standard deviation.
  proportion: The assumed share with the outcome.
  risk_ratio: Against the control, in place of a proportion.
  odds_ratio: Against the control, in place of a proportion.
  ClusterInterim.clusters: The clusters that have finished at each interim look, in both arms together.
  OrdinalArm.odds_ratio: The common odds ratio of a better category, against the control. Above 1 is benefit.
  OrdinalArm.probabilities: Of each category on the control, the worst first.
  categories: What the documents call the categories, the worst first.
  CountArm.rate: Events per patient per unit of time.
  rate_ratio: Against the control, in place of a rate.
  ratio: Of geometric means, against the first treatment.
  ReferenceMean.mean: The known value.
  reference: The known value or curve that the one arm is compared with.
  between_study_sd: How much the reference varies between studies, on the log scale for a hazard. It adds the type I error that results.
  variability: How a participant's two outcomes vary together.
  sd_of_differences: The SD of a participant's difference.
  within_sd: The root of a crossover's residual mean square.
  within_cv: The within-participant coefficient of variation, for the ratio scale.
  discordant: The share whose two outcomes differ.
  correlation: Between a participant's two outcomes.

  # Time
  survival: The time to the event, as one form of curve or as periods of constant hazard.
  median: The median of an exponential curve.
  hazard: A constant hazard, per unit of time.
  probability: The chance of being event-free at the time `at`.
  at: The time from entry at which the probability holds.
  points: Points on the curve, with a constant hazard between them. They may be digitized from a plot.
  cure: The share who never have the event. The other keys describe the rest.
  weibull: The curve exp(−(t/scale)^shape).
  shape: Above 1 for a hazard that rises.
  scale: The time by which 63% have had the event.
  until: The period's end, from the patient's entry. The last period has none.
  hazard_ratio: Against the control, in place of a curve.
  value: The hazard ratio in this period.
  strata: Groups with their own prognosis.
  Stratum.survival: The control's curve in this stratum.
  share: Of all patients.
  switching: Patients who change treatment, and are analysed as randomized.
  Switch.probability: Of switching by the time `by`.
  Switch.hazard_ratio: Against the control after the switch, in place of `to`.
  to: The name of the arm whose hazard they take.
  dropout: Patients whose outcome is missed. An arm's own wins over the trial's.
  Dropout.probability: Of having no outcome.
  Loss.probability: Of loss by the time `by`, if no event came first.
  Loss.periods: Periods of constant hazard of loss.
  by: The time from entry by which the probability holds.
  accrual: How patients enter.
  Accrual.duration: How long entry lasts. 0 means that all enter at once.
  rate: Patients per unit of time.
  periods: Periods with their own pace of entry.
  duration: The period's length. The last may run on without one.
  AccrualPeriod.weight: The relative pace, in place of a rate.
  at_start: The share who enter at time zero.
  exponent: The rate is proportional to exp(−exponent·t), so negative for a slow start.
  follow_up: From the last entry to the final analysis or, for a measurement, from entry to the outcome.
  follow_up_per_patient: Nobody is followed for longer.

  # Hypothesis and analysis
  hypothesis: What the trial sets out to show, and its error rates.
  Hypothesis.type: What is to be shown.
  OwnHypothesis.type: What is to be shown.
  alpha: The significance level. For equivalence, that of each one-sided test.
  OwnHypothesis.alpha: This endpoint's part of a split alpha.
  sides: 1 or 2, to say whether alpha is one-sided or two-sided.
  ErrorRates.sides: Always 1.
  power: The target. Leave it out, and give the size, to solve for it.
  power_for: Which success the power is that of.
  margin: For non-inferiority or equivalence. A positive difference, or a ratio.
  historical_effect: The control's effect over placebo.
  preserve: The fraction of that effect to keep, on the log scale for a ratio.
  RatioHypothesis.scale: Puts the margin on this ratio, experimental over control.
  OwnHypothesis.scale: Puts a binary endpoint's margin on this ratio.
  ScaledHypothesis.scale: Whether the means are compared by their difference or their ratio.
  limits: The lower and upper equivalence limits of the ratio, in place of a margin.
  p0: The response rate under the null hypothesis.
  p1: The response rate to detect.
  analysis: What the trial will do with its data.
  test: The test of the primary endpoint.
  comparison: One test of all the arms, or each arm against the control.
  baseline_correlation: Between baseline and outcome, for ANCOVA.
  rho: The Fleming–Harrington exponent of S, which stresses early events.
  gamma: The Fleming–Harrington exponent of 1 − S, which stresses late events.
  SurvivalAnalysis.weights: The pairs of exponents in a MaxCombo test.
  tau: The horizon of a restricted mean or a milestone.
  stratified: Whether a log-rank test is stratified, if there are strata.
  SurvivalAnalysis.at: Whether analyses wait for a count of events or fall on dates.
  CurvesAnalysis.at: Whether analyses wait for a count of events or fall on dates.
  InteractionAnalysis.at: Whether analyses wait for a count of events or fall on dates.
  small_sample: Inflates the variance and refers the statistic to t.
  critical_value: Calibrated to hold the level, or the normal one.
  Calibratable.critical_value: The standard one, or one that is moved until the test holds its level.

  # Looks
  interim: Interim analyses.
  timing: The looks, as fractions of the information. The final one is implied.
  times: The looks, as times from the first entry.
  EventInterim.events: The looks, as counts of events.
  PatientInterim.patients: The looks, as patients whose outcome is due.
  reached: The events or patients at each look that has taken place.
  efficacy: The bound for stopping with success. Without it there is none.
  futility: The bound for giving up. Without it there is none.
  spending: A spending function, or the cumulative error at each look.
  Stopping.gamma: For hwang_shih_decani.
  Stopping.rho: For kim_demets.
  Stopping.looks: The interim looks that have this bound, from 1. All by default.
  boundary: A classical boundary, in place of spending.
  delta: For wang_tsiatis and pampallona_tsiatis.
  EfficacyRule.z: The interim bound of haybittle_peto.
  z: The bound on z, for all looks or for each.
  effect: The bound on the estimated effect, likewise.
  FutilityRule.conditional_power: The bound on conditional power, likewise.
  assuming: The effect under which conditional power is found.
  binding: Whether the efficacy bounds count on this stop.
  reestimation: Raises the size in the light of interim data.
  Reestimation.type: From the pooled variance, or from the interim effect.
  Reestimation.timing: For a blinded review, its fraction of the planned total.
  maximum: The largest total allowed.
  Reestimation.maximum: The largest size allowed, in patients or, for time to event, events.
  minimum: The smallest size after a blinded review. The planned one by default.
  conditional_power: What an unblinded increase aims for.
  promising_from: The lowest conditional power that leads to an increase.

  # Clusters, two endpoints, interaction, adaptive RMST
  icc: The intracluster correlation.
  clusters: The total of both arms.
  cluster_size: The mean number recruited in a cluster.
  size_cv: The SD of the clusters' sizes over their mean. 0 for equal sizes.
  units: The clusters' name in the plural, such as practices.
  endpoints: The two primary endpoints.
  outcomes: The arm's assumptions for each endpoint, in order.
  TwoEndpoints.rule: Both must be shown, alpha is split, or they are tested in order.
  pass_alpha: With a split, passes a shown endpoint's alpha to the other.
  includes_other: Whether the other endpoint's event counts for this one too.
  subgroups: The two subgroups whose effects are compared.
  interaction_ratio: The second subgroup's effect over the first's.
  SurvivalSubgroup.survival: The control's curve in this subgroup.
  SurvivalSubgroup.hazard_ratio: The treatment's effect in this subgroup.
  BinarySubgroup.proportion: The control's in this subgroup.
  BinarySubgroup.odds_ratio: The treatment's effect in this subgroup.
  second_effect: Whether the effect to be solved for in the second subgroup is stronger or weaker than the first's.
  main_effect: The overall ratio that the trial for comparison is sized for.
  AdaptiveRmst.tau: The horizon of the restricted mean.
  interim_time: When proportional hazards are tested, from the first entry.
  interim_alpha: The level of that test.
  rmst_difference: The benefit that the new size is to detect. That of the assumed curves by default.
  calibrate: Whether the critical value is raised to hold the level.

  # Several stages
  Mams.stages: The stages, in order.
  outcome: The one that ends and decides the stage.
  Stage.arms: How many are expected to recruit, the control included.
  Stage.alpha: One-sided, of this stage alone.
  Stage.power: Of this stage alone.
  accrual_rate: The total rate of entry from this stage on.
  stage_correlation: Between an arm's statistics at two stages, or a matrix of them. Derived by default.
  interim_rule: What an arm must pass at an interim stage.
  Mams.error_control: Solves for the last stage's alpha.
  ErrorControl.rate: The error rate to control.
  ErrorControl.alpha: Its one-sided level.
  shocks: Departures that are simulated but not judged.
  accrual_factor: Multiplies the rate of entry.
  Shocks.correlation: Another correlation between the outcomes.
  intermediate_endpoint: The earlier outcome on which arms are dropped or selected.
  intermediate: The arm's assumptions for the intermediate endpoint.
  error_control: Whether the type I error may count on the intermediate endpoint (linked) or not (strong).
  rule: A rule to evaluate. Without it, one is solved for.
  n1: Patients in each arm of the first cohort.
  n2: Patients in each arm of the second cohort.
  c1: The futility bound on the intermediate z of the first cohort.
  c2: The futility bound on the intermediate z of both cohorts.
  d1: The efficacy bound on the definitive z of the first cohort.
  d2: The efficacy bound on the definitive z of both cohorts.
  smallest_cohort: The fewest patients in an arm of a solved cohort.
  early_alpha: Sets d1 of a solved rule. A fiftieth of alpha by default.
  futility_loss: The power that c2 of a solved rule may cost.

  # Phase II
  criterion: What the search minimizes. The optimal design has the least expected size, and minimax the least maximum.
  weight: For an admissible design, the weight of the maximum size against the expected size.
  max_sample_size: A cap on the search.
  looks: Your own rule, in place of a search.
  GivenLook.sample_size: Patients so far.
  futility_at_most: Stop for futility with this many responses or fewer.
  efficacy_at_least: Reject the null hypothesis with this many or more.
  observed: How the trial ended, for the estimate and its interval.
  patients: The number of patients.
  responses: The number who responded.
  Responders.proportion: The share who responded, in place of their number.
  confidence: The level of the two-sided interval.
  historical_controls: Earlier studies, whose spread shows how uncertain p0 is.
  half_width: Half the width of the interval.
  Precision.interval: The kind of interval. By default wald, or t for a mean.
  Gehan.interval: The kind of interval.
  miss_probability: The chance of no response in stage 1 at the rate p1.
  prevalence: The subgroup's share of patients.
  stages: The patients in each stage, in place of a search.
  correct_selection: The chance that the best arm is picked.
  stop_on_tie: Whether equal responses after stage 1 stop the trial.

  # Phase I
  toxicity: The true rate of dose-limiting toxicity at each dose, or a list of such scenarios.
  target: The rate of toxicity sought.
  start_dose: The first dose given, from 1.
  doses: The doses' names.
  confirm: Whether the dose selected must have six patients.
  cohort_size: Patients in a cohort.
  cohorts: The most cohorts.
  safety_cutoff: A dose is too toxic if it is more likely than this to be above the target.
  settle_at: End early when the next cohort would stay at a dose with this many patients.
  too_low: The true rate that calls for a higher dose. 0.6 times the target by default.
  too_high: The true rate that calls for a lower dose. 1.4 times the target by default.
  skeleton: The rates expected beforehand.
  prior_sd: Of the model's parameter.

  # Sensitivity and assurance
  sensitivity: What happens if assumptions are wrong.
  vary: Values to try, one dotted key at a time.
  grid: Two dotted keys whose values are tried together.
  low: The first value.
  high: The last value.
  steps: The number of values.
  scenarios: Sets of assumptions to calculate and simulate.
  set: New values, by dotted key. An empty one removes the key.
  power_threshold: The least acceptable power. By default, about 10 points below the design's.
  assurance: Priors to average the power over, by dotted key.
  distribution: The prior's family.
  Prior.mean: Of a normal, beta or gamma prior.
  Prior.sd: Of a normal, beta or gamma prior.
  Prior.median: Of a lognormal prior.
  log_sd: Of a lognormal prior, on the log scale.
  Prior.interval: The central 95% of a normal or lognormal prior, or the whole of a uniform one.
  values: Of a discrete prior.
  weights: Their probabilities.

  # Evidence
  from_data: In place of a number or a curve, estimates it from a file of patient data.
  from_studies: In place of a number or a curve, pools it from published studies.
  quantity: What to estimate, if the key's name does not say.
  file: Text, xlsx, SAS, Stata or SPSS, perhaps gzipped; relative to the spec.
  sha256: The file's hash, or its first digits. A changed file is refused.
  sheet: Needed if several sheets have the columns.
  where: Keeps the rows with these values, or in this range, by column.
  at_least: The lowest value kept.
  above: Only higher values are kept.
  at_most: The highest value kept.
  below: Only lower values are kept.
  missing: What to do with a row that lacks a value.
  decimal: The decimal mark, if the file does not show it.
  date_order: If the dates do not show it.
  row_names: Whether each row begins with a name that the header lacks, as in R's write.table. By default, judged from the file.
  id: The columns that tell patients apart, or none. By default, a column such as USUBJID or patient_id.
  encoding: Such as windows-1250.
  column: The column of measurements.
  event: The column of events or responses.
  coding: What that column holds, if not 1 and 0.
  Coding.event: The values that mean an event.
  censored: The values that mean none.
  no_event: Another name for censored.
  time: The column of times, or two columns of dates.
  start: The column of first dates.
  end: The column of last dates.
  FromData.time_unit: Of the column. By default, what the file says, or else the spec's.
  group: The column of groups.
  level: The group whose value is taken.
  against: The group that it is compared with.
  adjust: Columns of numbers, for the Cox model.
  factors: Columns of categories, for the Cox model.
  model: The curve to fit.
  cuts: Where the periods of a piecewise model end.
  FromData.tau: The horizon of the restricted mean.
  knots: The inner knots of a spline.
  SurvivalFromData.at: The times of a Kaplan–Meier curve's points.
  studies: Two or more.
  estimate: The study's estimate.
  interval: Its 95% confidence interval.
  Study.mean: The study's mean.
  Study.sd: The study's standard deviation.
