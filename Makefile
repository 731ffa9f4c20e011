PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
# Each target installs only what it needs: the package, or it and one of its extras.
PACKAGE := .venv/installed
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt

.PHONY: study test install lint docs reproduce optima benchmark benchmark-release generated pins

study: $(PACKAGE)  ## The synthetic demo, from map and trips to results/demo/report.html
	$(BIN)/shareability run --cores $(CORES)

test: $(PACKAGE)-test  ## Tests on real data run too if SHAREABILITY_DATA is set
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

install: $(PACKAGE)  ## The package alone

$(PACKAGE): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	$(BIN)/python -m shareability.study.warming
	touch $@

$(PACKAGE)-%: $(PACKAGE)
	$(PIP) --editable '.[$*]'
	touch $@

lint: $(PACKAGE)-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/mkdocs build --strict

docs: $(PACKAGE)-docs  ## The manual as a web site, in site/index.html
	$(BIN)/mkdocs build --strict

reproduce: $(PACKAGE)  ## The comparison with the paper. Fails if a published number is missed
	$(BIN)/shareability run --cores $(CORES) --configfile config/paper-density.yaml
	$(BIN)/python -m shareability.analysis.verdict results/paper-density
	$(BIN)/shareability run --cores $(CORES) --configfile config/sample-2011.yaml
	$(BIN)/python -m shareability.analysis.verdict results/sample-2011

optima: $(PACKAGE)-test  ## The 16 exact optima, on the reference day as derived from public downloads
	$(BIN)/shareability derive results/data
	SHAREABILITY_DATA=results/data $(BIN)/pytest tests/regression/test_reference_day.py -k exact

benchmark: $(PACKAGE)-benchmark  ## This package against LEMON, PyMatching and rustworkx
	$(BIN)/python -m benchmarks.speed

benchmark-release: $(PACKAGE)  ## This package against the last release, on whole studies and large maps
	$(BIN)/python -m benchmarks.against_release

generated: $(PACKAGE)  ## Rewrite the config's schema, its table of keys and environment.yml
	$(BIN)/python -m shareability.study.documenting

pins:  ## Rewrite requirements.txt from pyproject.toml. Needs uv
	uv pip compile --quiet --universal --all-extras --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt
