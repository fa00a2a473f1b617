rule publish:
    input:
        RESULT_FILES,
        [staged(f"appendix.{each}") for each in FORMATS],
        staged("sample-size-section.docx"),
    output:
        staged("manifest.json"),
    log:
        staged("logs/publish.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        spec=spec_path,
        trial_id=trial_id,
        renderer=RENDERER,
        software=[code_hash(), dependencies()],
    message:
        "{wildcards.trial}: write the manifest and publish"
    script:
        "../../scripts/publish.py"
