# The control arm's survival from patient data. The trial is invented, after Kapanidis's
# example. The data are real: 90 men with cancer of the larynx (Kardaun 1983, as printed by
# Klein and Moeschberger). See data/README.md.
spec_version: 1
trial:
  id: LARYNX-4
  title: A new treatment for stage 4 cancer of the larynx
  phase: III
  note: The trial is an invented example. The earlier data are from Kardaun (1983).
endpoint: {name: Overall survival, type: time_to_event, events: deaths}
time_unit: years
arms:
  - name: Standard care
    survival:
      from_data:
        file: data/larynx.csv    # CSV, TSV or xlsx; the path is relative to this spec
        time: time
        event: death             # 1 and 0. Any other coding has to be declared
        group: stage             # the appendix compares the stages in a Cox model,
        level: 4                 # and the design takes this one.
                                 # `where: {stage: 4}` would read no others
        adjust: [age]
        model: kaplan_meier      # or exponential, weibull, piecewise, spline, rmst
        tau: 4                   # of the restricted mean
  - name: New treatment
    hazard_ratio: 0.5
hypothesis: {alpha: 0.05, sides: 2, power: 0.9}
accrual: {duration: 2}
follow_up: 2
sources:
  arms.0.survival: Kardaun (1983), Statistica Neerlandica 37, 103–126
  arms.1.hazard_ratio: Raises survival at 4 years from about 10% to about 30% (invented)
simulation: {iterations: 51000, seed: 20261221}
