# A pilot trial's data as a spreadsheet saved them: a title above the header, semicolons,
# decimal commas, dates written day first, events coded 2 and 1, and gaps.
# The trial and its data are invented.
# Remove `coding` or `missing` to see how a doubtful file is refused.
spec_version: 1
trial:
  id: PILOT-NEXT
  title: Drug Z in pancreatic cancer
  phase: III
  note: This is an invented example.
endpoint: {name: Overall survival, type: time_to_event, events: deaths}
time_unit: months
arms:
  - name: Standard care
    survival:
      from_data:
        <<: &pilot               # named, so that the second arm can use the same keys
          file: data/pilot_export.csv
          time: {start: Randomized, end: Last seen}
          event: Status
          coding: {event: 2, censored: 1}
          where: {Albumin: {at_least: 3}}
          missing: leave_out     # the appendix counts such rows; by default they are errors
          group: Arm
          tau: 18
        level: Standard
        model: spline
  - name: Drug Z
    hazard_ratio:
      from_data: {<<: *pilot, level: Drug Z, against: Standard}
hypothesis: {alpha: 0.05, sides: 2, power: 0.8}
accrual: {duration: 24}
follow_up: 12                    # some are followed for longer than the pilot ran: a warning
sensitivity:                     # an estimate is varied like any other value
  vary: {arms.1.hazard_ratio: [0.6, 0.75, 0.85]}
simulation: {iterations: 51000, seed: 20261221}
