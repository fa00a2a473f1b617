# Only this rule is worth sending to a cluster.
# A chunk holds the same blocks of trials of every scenario, so all chunks take alike. It returns sums, not patients.
rule simulate:
    input:
        design=staged("design.json"),
    output:
        staged("chunks/{chunk}-of-{chunks}.json"),
    log:
        staged("logs/simulate-{chunk}-of-{chunks}.log"),
    retries: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=chunk_minutes,
    params:
        numbers=numbers("simulate"),
        software=software("simulate"),
    message:
        "{wildcards.trial}: simulate, part {wildcards.chunk} of {wildcards.chunks}"
    script:
        "../../scripts/simulate.py"


rule judge:
    input:
        design=staged("design.json"),
        chunks=all_chunks,
    output:
        report(staged("validation.json"), **shown("validation", "Simulation check")),
    log:
        staged("logs/judge.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        numbers=numbers("judge"),
        software=software("simulate"),
    message:
        "{wildcards.trial}: judge the claims"
    script:
        "../../scripts/judge.py"
