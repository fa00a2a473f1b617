# conda env create --file environment.yml && conda activate trialplan && pip install .
# It is also the environment of each job under `snakemake --sdm conda`.
name: trialplan
channels:
  - conda-forge
dependencies:
  - python >=3.11,<3.15
  - filelock
  - jinja2
  - matplotlib-base
  - numpy
  - openpyxl
  - pandas <3  # for lifelines
  - pydantic
  - pyyaml
  - scipy
  - pytest
  - quarto >=1.6
  - git
  - make
  - pip
  - pip:  # Snakemake is not on conda-forge
      - lifelines
      - packaging
      - platformdirs
      - pypandoc-binary
      - pypdf
      - pypi-simple
      - pyreadstat
      - snakemake
      - typer
      - typst
