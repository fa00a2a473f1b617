usage:
  mandatory-flags:
    desc: Install trialplan beside Snakemake first, with `pip install .` in a clone. The workflow imports it.
    flags:
  software-stack-deployment:
    conda: true
  report: true
