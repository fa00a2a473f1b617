RESULT_FILES = multiext(staged(""), "spec.yaml", "design.json", "validation.json", "exploration.json")


rule amend:
    input:
        staged("spec.yaml"),
        staged("design.json"),
    output:
        staged("amendment.json"),
    log:
        staged("logs/amend.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        software=software("amend"),
    message:
        "{wildcards.trial}: compare with the previous spec"
    script:
        "../../scripts/amend.py"


rule plot:
    input:
        RESULT_FILES,
        amendment,
    output:
        directory(staged("figures")),
    log:
        staged("logs/plot.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        software=software("report"),
    message:
        "{wildcards.trial}: draw the figures"
    script:
        "../../scripts/plot.py"


rule write:
    input:
        RESULT_FILES,
        amendment,
    output:
        staged("appendix.qmd"),
        staged("sample-size-section.md"),
        staged("references.json"),
        directory(staged("assets")),
        directory(staged("tables")),
    log:
        staged("logs/write.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        software=software("report"),
    message:
        "{wildcards.trial}: write the text and tables"
    script:
        "../../scripts/write.py"


rule render:
    input:
        staged("appendix.qmd"),
        staged("figures"),
    output:
        report(staged("appendix.{format}"), **shown("appendix", "Appendix, {format}")),
    log:
        staged("logs/render-{format}.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        date=document_date,
        renderer=RENDERER,
    message:
        "{wildcards.trial}: render appendix.{wildcards.format}"
    script:
        "../../scripts/render.py"


rule render_section:
    input:
        staged("sample-size-section.md"),
    output:
        report(staged("sample-size-section.docx"), **shown("section", "Sample-size section")),
    log:
        staged("logs/render-section.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        date=document_date,
    message:
        "{wildcards.trial}: render sample-size-section.docx"
    script:
        "../../scripts/render_section.py"
