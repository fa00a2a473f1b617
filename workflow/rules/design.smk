rule check:
    output:
        staged("spec.yaml"),
    log:
        staged("logs/check.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        path=spec_path,
        text=spec_text,
        files=file_hashes,
        software=software("check"),
    message:
        "{wildcards.trial}: check the spec"
    script:
        "../../scripts/check.py"


# Only for a spec that takes values from patient data or from studies. Its estimates hold the hash of each data file.
rule fit:
    output:
        staged("evidence.json"),
    log:
        staged("logs/fit.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        path=spec_path,
        estimates=estimates,
        software=software("fit"),
    message:
        "{wildcards.trial}: fit the evidence"
    script:
        "../../scripts/fit.py"


# The specs were checked as the workflow loaded, so none is an input. This rule must not have one as an ancient() input:
# Snakemake ignores the params of every job below one that reruns, and an edited number would go unnoticed.
rule calculate:
    input:
        evidence,
    output:
        report(staged("design.json"), **shown("design", "Design")),
    log:
        staged("logs/calculate.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        numbers=numbers("calculate"),
        software=software("calculate"),
    message:
        "{wildcards.trial}: calculate the design"
    script:
        "../../scripts/calculate.py"


rule explore:
    input:
        design=staged("design.json"),
    output:
        staged("exploration.json"),
    log:
        staged("logs/explore.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        numbers=numbers("explore"),
        software=software("explore"),
    message:
        "{wildcards.trial}: explore other assumptions and methods"
    script:
        "../../scripts/explore.py"
