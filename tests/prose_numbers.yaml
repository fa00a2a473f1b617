# What each number in the documents' prose states. The first pattern found in its sentence decides.
# In a sentence, @ is the number and # any other; ARMA, ARMB… are the arms' names, and NAME an endpoint's.
# The value lists patterns for the keys of design.json, or of the spec, that may be meant; list positions are optional.
# ARM is the position of the arm that the words name. `any` is for a constant of the method, or a stage's number.

# Constants
'[Ss]tage @|@×|×@ |@\+#|#\+@|numbered from @|at least @ DLT|y \+ @|with mean @ and': any
'^(A dose passes|The MTD is the highest|If the rule says|A dose reached|The trial ends when such)': any
'^It will treat cohorts of @|at most @ participants at a dose|if it has at least @ participants': any

# The check, and earlier data
'@ simulated trials': iterations
'In the @ trials': spec.simulation.iterations
'put the .*errors?( \([a-z -]+\))? at @%': simulated.alpha
'put the .* at @%': simulated.power
'\(assurance\) is @%': robustness.assurance.value
'data on @ patients': evidence.patients
'patients, with @ events': evidence.events
'data ends at @': evidence.end
'relies on times up to @': duration
'pooled from @ earlier': spec.design.historical_controls.length
'the true type I error is @%': historical_controls.type_i_error

# Re-estimation and switching
'review of the first @': reestimation.at
'held between @': reestimation.minimum
'(raised.*to at most|re-estimation: At most|held between # and|limit of) @': reestimation.maximum
'its assumed value, @': reestimation.planned_variance
'Without .* the power would be @%': reestimation.planned_power
'so far is at least @%': spec.reestimation.promising_from
'(but below|enough to reach) @%': spec.reestimation.conditional_power
'no more than @$|Largest size: @': resizing.maximum
'Mean size under the assumed effect: @|mean size was @': final_size.h1.mean
'@% under the effect|switched in @%': switch_probability.h1
'@% with none': switch_probability.h0
'give the log-rank test @%': logrank.power
'(best arm is selected|correct selection).*the target is @%': spec.design.correct_selection
'calculated to give @%|is chosen for @%|the target is @%|power of at least @%': spec.hypothesis.power
'RMST difference of @': resizing.difference
'interim analysis @ months after': interim.time
'hazards at the @% level': spec.design.interim_alpha
'exceeds @,|Critical value of z: @': critical_z
'raised from @': nominal_z

# Looks
'falls at @ participants': spec.interim.reached
'^As the trial has run.* power is @%': as_run(.attained)?.power
'^Analyses as the trial has run': as_run.looks.sample_size
'conditional power of @%': spec.interim.futility.conditional_power
'bounds set by an estimated': spec.interim.futility.effect
'γ = @': spec.interim.(futility|efficacy).gamma
'on up to @ occasions': endpoints.alone.looks.length
'occasions, after (# and )?@|test after @|power, with @ (events|deaths)': endpoints.alone.looks.events
'^NAME will be analysed.*about (# and )?@': endpoints.alone.looks.time
'[Ii]nterim analys[ie]s.*@( and #)? (events|deaths|exacerbations)': looks.events
'[Ii]nterim analys[ie]s.*(about (# and )?|planned, |: At )@': looks.time
'[Ii]nterim analys[ie]s.*(outcomes of|After) (# and )?@': looks.sample_size
'stops early with probability @%|^Early stop.*: @%': early_stop_probability.h0
'^Early stop.*, @%': early_stop_probability.h1

# Single-arm and randomized phase II
'randomize @ participants, # to each arm, and stop': looks.0.sample_size
'randomize # participants, @ to each arm, and stop|@ in each in stage': first_stage_per_arm
'(After|first treat|among the first) @ (evaluable )?participants|\(@ in stage': looks.0.sample_size
'treat @ more|the next @|second cohort of @': stage_sizes
'total of @|of (the|all) @ respond|enrol to give @|^Evaluable participants, at most: @': sample_size.evaluable
'if (at most|more than) @ (of them )?respond|If more than @ respond|at most @ do': looks.futility_at_most cut_offs.(first_stage_)?futility_at_most
'^(For example|If it continues)': cut_offs\..*
'if at least @ (of the|respond)': looks.efficacy_at_least
'rates in A and B are (#% and )?@.*the one-sided': spec.design.strata.p0
'response rate is at most @% in|at most @% in subgroup|^Null rates': spec.design.strata.p0
'true rates in A and B are (#% and )?@|^Target rates': spec.design.strata.p1
'subgroup A with probability @%': spec.design.strata.prevalence
'pooled rates of @%': pooled_rate.h0
'pooled rates of #% and @%': pooled_rate.h1
'rate is at most @%$|rate is @%, the one-sided|null, target: @%': spec.hypothesis.p0
'rate is @%, the power|null, target: #%, @%': spec.hypothesis.p1
'@% (on the control|in both arms, the)|control, experimental: @%': spec.arms.0.proportion
'@% on the experimental|control, experimental: #%, @%': spec.arms.1.proportion
'@% in (the best arm|each of the others)': spec.arms.proportion
'exact @% confidence': confidence
'@% Wilson|Wilson, @%': spec.design.confidence
'rate of @% is discarded|rate of interest: @%': spec.design.p1
'discarded with probability @%|at that rate: @%': miss_probability
'the limit is @%': spec.design.miss_probability
'observed rate is @%|Assumed rate: @%': spec.design.(proportion|p1)
'target is at most @': spec.design.half_width
'interval will be @|assumed value: @': half_width
'target with probability @%|than planned: @%': width_probability
'truth with probability @%|Coverage: @%': coverage
'best arm is selected with probability @%|correct selection: @%': correct_selection
'for the lead: @%': tie_probability
'about @ must enrol|for loss: About @': sample_size.total

# Dose finding
'among @ doses|^Doses: @': spec.design.doses.length
'starting at dose @': spec.design.start(ing)?_dose
'@ mg\b': spec.design.doses
'cohorts of @': spec.design.cohort_size
'current dose is at most @%': boundaries.escalat.*
'down one if it is at least @%': boundaries.de_?escalat.*
'Across @ scenarios': scenarios.length
'true DLT rates, the expected|participants, by scenario': scenarios.expected_sample_size
'selected with probability (#% to )?@%|^Selects the dose': scenarios.selection
'probability up to @%': scenarios.overdosing.selection
'no dose is @%': scenarios.no_selection
'posterior probability above @%': spec.design.safety_cutoff
'skeleton \((#%, |#% and )*@': spec.design.skeleton
'prior for β': spec.design.prior_sd
'DLT rate( is|:| exceeds| is at least) @%|(true rate of at most|closest to|dose is above) @%': spec.design.target

# Multi-stage and seamless
'in up to @ stages': looks.length
'stages have (# and )?@': looks.arms
'will need about @': every_arm_continues.sample_size
'last about @': every_arm_continues.duration
'^Control events|@ deaths on the control': looks.control_events
'level of @% for each arm|nominal level of @%': looks.alpha
'actual level of about @%': looks.corrected.h0
'^Pairwise type I error.*@% at its|It rises to @%': largest_type_i_error
'[Ff]amilywise error.*@% at its': largest_familywise_error
'[Ff]amilywise error(, one-sided:| is) @%': familywise_error
'stages’ statistics is taken to be @': stage_correlation
'first randomize @': looks.0.sample_size
'first randomize # participants, @|arms of @': rule.n1
'then # of @': rule.n2
'then @ of|\(@ arms\)': any
'is selected and succeeds is @%': power_best_arm
'effects only: @%': error_rates.intermediate_only
'times @': weights
'make at most @|\); at most @': reestimation.maximum
'two endpoints is assumed to be @': spec.intermediate_endpoint.correlation
'intermediate endpoint.* @%?( mL)? on ARM': spec.arms.intermediate.(mean|proportion)
'intermediate endpoint.*deviation of @': spec.arms.intermediate.sd

# Sizes
'randomize @ (clusters|care homes|general practices)|^Clusters randomized: @': clusters.total
'(clusters|homes|practices), @ to each|^Clusters randomized: # \(@': clusters.per_arm
'@ (participants )?in each cluster': clusters.size
'with @ participants, would': main_effect_trial.sample_size
'@ evaluable|^Evaluable participants( needed)?: (About )?@|@ are expected to be evaluable': sample_size.evaluable
'randomize.* @ to ARM(?P<arm>[A-Z])|randomized.*[ (]@ to ARM': sample_size.per_arm.ARM
'@ (to|in) each (arm|sequence|order|of)|@ to receive': sample_size.per_arm
'(randomize|enrol|treat|ends after)( about| up to| at most)? @ participants|@ in all\b': sample_size.total
'^(Participants( randomized| enrolled)?(, at most|, as planned)?|Initial size): (About )?@': sample_size.total
'(among|\(|each of) ?@ arms|one of @ treatments': sample_size.per_arm.length looks.0.arms
'@ experimental arms|all @ arms are': experimental_arms
'in a (#:)?@(:#)? ratio|\((#:)?@(:#)?[;)]': spec.arms.allocation
'\(not used\): (#:)*@': best_allocation.ratio
'with @ fewer': best_allocation.saving
'@ with no effect,|randomized is @ if|expected number of participants is @|^Expected size.*: @': expected_sample_size.h0
'@ under the assumptions|^Expected size.*, @': expected_sample_size.h1
'@ degrees of freedom': (looks|clusters).degrees_of_freedom degrees_of_freedom
'[Dd]esign effect( of|:) @': clusters.design_effect

# Error rates
'would have (roughly )?@% power': main_effect_trial.interaction_power
'evaluable it is @%': evaluable_power
'@% by the formula': power
'@% for (each|the weakest) comparison|weakest comparison: @%': stated.powers.each
'@% to show that at least one|at least one comparison: @%': stated.powers.any
'@% to show that (both|all)|comparisons together: @%': stated.powers.all
'@% for the first endpoint': powers.first
'@% for the second': powers.second
'@% for both|for both: @%': powers.both
'@% for at least one|for either: @%': powers.either
'^NAME: @% power': powers.(first|second)
'[Pp]ower[a-z ,]*: @%|(gives|had|has) @% power|(power|stage,) is @%': stated.power
'(held at|calibrated to hold) @%': calibration.alpha
'between them, (#% and )?@%': spec.endpoints.hypothesis.alpha
'the @% confidence interval must': confidence_for_equivalence
'level( of|:) @%|@% level|error to @%|the full @%': spec.hypothesis.alpha
'[Tt]ype I error[a-z ,-]*( of| is|:)( [Aa]t most)? @%': stated.type_i_error
'p-values? (is|are) at most @|p ≤ @': looks.efficacy_p
'[Cc]ritical value( is|:) @': looks.efficacy_z

# Events and dates
'@ (events|deaths|exacerbations)|about @ are expected|^(Expected [a-z]+|Events)[a-z ]*: (About )?@': events expected_events.h1 unrounded.events looks.events
'over (about )?@ |^Recruitment: (About )?@': accrual_duration
'@ [a-z]+ after the last': follow_up
'@ [a-z]+ after recruitment opens|^Time to the [a-z ]+: (About )?@': duration
'followed (for|until the event or for) @': spec.follow_up_per_patient
'at a rate of @ per': spec.accrual.rate
'relative rates of .*first @': spec.accrual.periods.duration
'relative rates of': spec.accrual.periods.weight
'exponent of @': spec.accrual.exponent
'switch treatment.* @%': spec.arms.switching.probability
'switch treatment.* by @': spec.arms.switching.by
'([Dd]ropout|Loss).* by @': spec.dropout.by
'([Dd]ropout|Loss|allows for|at random for|: if)[a-z -]* @%': spec.dropout.probability

# Assumptions
'preserves @%': spec.hypothesis.margin.preserve
'historical effect.* @': spec.hypothesis.margin.historical_effect
'[Mm]argin[a-z ,]*( of|:) (# [A-Za-z]+ to )?@|lies between|^Limits:|limit: @|is (below|above) @': effect.margin spec.hypothesis.(margin|limits)
'Fleming–Harrington \(@': spec.analysis.rho
'Fleming–Harrington \(#, @': spec.analysis.gamma
'(time|mean|\(RMST\)) to @': spec.(analysis|design).tau
'is then @ years': derived.treated_summary
'is then # years on ARM. and @': derived.control_summary
'arms scored': spec.arms.dose
'overall (hazard|odds) ratio of @': main_effect_trial.effect
'ratio is (# in [A-Za-z ]+ and )?@ in': subgroups.effect
', a ratio of @|^Ratio of (hazard|odds) ratios: @': interaction_ratio
'make up @%': spec.subgroups.share
'^The subgroup.*@% (have|on)': subgroups.proportions
'^The subgroup.*median of @': spec.subgroups.survival.median
'gives a median of @': derived.treated_median
'median of @': spec.(arms(.outcomes|.intermediate)?|reference).survival.median
'shape @': spec.arms.survival.weibull.shape
'scale @': spec.arms.survival.weibull.scale
'@% never': spec.arms.survival.cure
'event-free being.*@%': spec.arms.survival.points.probability
'event-free being': spec.arms.survival.points.at
'hazard ratio to be .*@ on ARM': arms.effect
'for the first @': spec.arms.hazard_ratio.until
'@ (for the first|thereafter)': spec.arms.hazard_ratio.value
'hazard ratio of ARM(?P<arm>[A-Z]) is @': spec.arms.ARM.hazard_ratio
'^Assumed hazard ratios': spec.arms.hazard_ratio
'[Hh]azard ratio( of| is)[^@]*@': effect.hazard_ratio hazard_ratio spec.arms(.outcomes|.intermediate)?.hazard_ratio
'[Rr]ate ratio of @': effect.ratio
'[Cc]ommon odds ratio': effect.ratio spec.arms.odds_ratio
'[Rr]isk ratio of @': derived.risk_ratio spec.arms.risk_ratio
'odds ratio of @': derived.odds_ratio
'geometric means of @': ratio
'[Dd]ifference( in [a-z ]+)? of @': effect.difference
'the @ categories': spec.arms.0.probabilities.length
'have the probabilities': spec.arms.probabilities
'are then (#%, |#% and )*@%': derived.treated_\d
'outcomes differ( in|:) @%': derived.discordant
'#% in favour of ARM. and @% in favour': derived.unfavourable
'@% in favour of': derived.favourable
'[Ii]ntracluster correlation( is taken to be|:) @': spec.design.icc
'sizes vary with a coefficient of variation of @': spec.design.size_cv
'coefficient of variation( of|:) @%': spec.variability.within_cv
'correlation of @ between baseline': spec.analysis.baseline_correlation
'correlation of @': spec.(variability|design).correlation
'[Ss]tandard deviation(( of the differences)?( of|:)| is assumed to be) @': spec.arms.sd spec.variability.(within_sd|sd|sd_of_differences)
'dispersion of @|μ \+ @': spec.endpoint.dispersion
'reference is a mean of @': spec.reference.mean
'@% (of participants )?(on|with) ARM(?P<arm>[A-Z])': spec.arms.ARM.proportion derived.treated_proportion arms.ARM.effect
'^Assumed proportions|[Pp]roportion of @% in|@% of participants in each arm': spec.arms.proportion
'rates of .* @ on ARM(?P<arm>[A-Z])': spec.arms.ARM.rate rates_per_arm.ARM derived.treated_rate
'^Assumed rates': rates_per_arm
'means? .*@ ([A-Za-z]+ )?(on |with |\()ARM(?P<arm>[A-Z])': spec.arms.ARM.mean treated_mean
'^Assumed means|with a mean of @': spec.arms.mean treated_mean
