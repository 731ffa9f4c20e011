# The libraries in which `snakemake --sdm conda` runs the jobs. The package comes from Snakemake's side.
# For an environment to work in: conda env create -f environment.yml, activate it, and pip install .
# `make generated` rewrites the list from pyproject.toml.
name: shareability
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - backports.zstd>=1.0; python_version < '3.14'
      - charset-normalizer>=3.4
      - fastexcel>=0.16
      - filelock>=3.15
      - igraph>=1.0
      - jinja2>=3.1
      - llvmlite>=0.45
      - lmfit>=1.3
      - matplotlib>=3.11
      - numba>=0.62
      - numpy>=2.0
      - osmium>=4.1
      - polars>=2.0
      - pillow>=10
      - platformdirs>=4
      - plotly>=6
      - psutil>=6
      - pydantic>=2.11
      - pyogrio>=0.11
      - pymetis>=2025.2.2
      - pyproj>=3.7
      - pyyaml>=6
      - requests>=2.32
      - rich>=14
      - scipy>=1.15
      - shapely>=2.1
      - snakemake>=9.20,<10
      - threadpoolctl>=3.5
      - typer>=0.20
      - tzdata
      - tzfpy>=1.0
      - urllib3>=2
