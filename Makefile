PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: demo docs test test-slow test-random test-netpyne test-neuroml test-calcium test-large test-docs test-ui test-slurm test-lowest lint benchmark benchmark-scale reference-statistics step-statistics neuroml validation learned mouse chae2019

demo: $(VENV)/installed
	$(BIN)/olfbulb run yu2013/demo --ranks 2

# The manual as a site. A warning, such as that of a broken link, fails it.
docs: $(VENV)/installed
	$(BIN)/mkdocs build
	@echo "Open build/site/index.html"

# In order of name, so that the ring starts first and no long file is left for last.
# The tests start hundreds of processes, which may not be allowed to store their bytecode.
test: $(VENV)/installed
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

# A file stays with one worker, or each worker would simulate its fixtures.
test-slow: $(VENV)/installed
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m slow --ignore tests/test_netpyne_ui.py --durations 30

# 300 random circuits, or those of SEEDS. It may be stopped, and goes on where it was.
test-random: $(VENV)/installed
	$(BIN)/python tests/random_search.py build/random $(SEEDS)

# 500 drawn NetPyNE models, built in NetPyNE and here. FIRST is their first seed.
FIRST ?= 300000
test-netpyne: $(VENV)/installed
	$(BIN)/python tests/against_netpyne.py $(FIRST) 500

# 300 drawn NetPyNE models as NeuroML, under awkward names. The first 8 are also run.
test-neuroml: $(VENV)/installed
	$(BIN)/python tests/drawn_exports.py 0 299 8

# Calcium pools by way of jNeuroML, beside mod files and in spines.
test-calcium: $(VENV)/installed
	$(BIN)/pytest tests/calcium_with_others.py

# Over 2 GiB through the writing of results and of a checkpoint. It needs 5 GB of memory.
test-large: $(VENV)/installed
	$(BIN)/pytest -o tmp_path_retention_policy=none tests/large_results.py

# Every example in the manual, as it is written.
test-docs: $(VENV)/installed
	$(BIN)/pytest -n 2 -m '' --as-written tests/test_manual.py

# Exported folders in NetPyNE-UI itself, in Chromium. SCREENSHOTS=docs/images renews the manual's.
UI ?= build/netpyne-ui
SCREENSHOTS ?= build
test-ui: $(VENV)/installed
	OLFBULB_UI=$(UI) OLFBULB_SCREENSHOTS=$(SCREENSHOTS) $(BIN)/pytest -m slow tests/test_netpyne_ui.py

# Jobs under a SLURM of our own, in a network with only the loopback. It needs root, and from Debian
# slurmctld, slurmd, slurm-client, munge, openmpi-bin and iproute2. With 127.0.0.1 as the only
# address, the C library would resolve no name for SLURM.
test-slurm: $(VENV)/installed
	mkdir -p build
	unshare --net sh -ec 'ip link set lo up; ip address add 127.0.0.2/8 dev lo; \
		$(BIN)/pytest --basetemp build/slurm tests/under_slurm.py'

# The tests on the oldest version that setup.cfg allows of each dependency. The tools are current.
LOWEST := build/lowest
TESTS ?= tests
test-lowest: $(VENV)/installed
	$(BIN)/pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct setup.cfg > $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/pins.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest $(TESTS)

lint: $(VENV)/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

benchmark: $(VENV)/installed
	$(BIN)/pip install arbor
	$(BIN)/python benchmarks/run.py

# Memory by rank, the balance and the exchange on thousands of ranks, and one rank's share of the whole bulb.
benchmark-scale: $(VENV)/installed
	$(BIN)/python benchmarks/rank_memory.py
	$(BIN)/python benchmarks/scale.py migliore2014/full
	$(BIN)/python benchmarks/scale.py migliore2014/whole --share-of 256

# Needed after a change to yu2013/small. The reference form takes about one core-hour.
reference-statistics: $(VENV)/installed
	$(BIN)/olfbulb run yu2013/small --form reference --out runs/reference --resume
	$(BIN)/python tests/ring_statistics.py runs/reference

# Needed then too. Ten seeds with the published step take about ten core-minutes.
step-statistics: $(VENV)/installed
	OLFBULB_KEPT_RUNS=$${OLFBULB_KEPT_RUNS:-runs/step} $(BIN)/python tests/ring_statistics.py

# Needed after a change to the model or to the exporter; a test says so.
neuroml: $(VENV)/installed
	rm -f neuroml/*/*.nml neuroml/*/LEMS_*.xml
	$(BIN)/olfbulb export neuroml neuroml/cells.yaml --out neuroml/cells
	$(BIN)/olfbulb export neuroml neuroml/grown.yaml --out neuroml/grown
	$(BIN)/olfbulb export neuroml migliore2007/column --out neuroml/column

# Simulates what the record lacks for CLAIMS, by default the quick tier. It may be stopped.
VALIDATED ?= runs/validation
validation: $(VENV)/installed
	$(BIN)/python -m olfbulb.checks --runs-in $(VALIDATED) $(CLAIMS)

# Trains one network of learned/training.yaml, going on from its file. With FLAGS=--again, anew.
learned: $(VENV)/installed
	$(BIN)/python -m olfbulb.execution.training $(NETWORK) $(FLAGS)

# The correlations between odors that `mouse` predicts. It simulates the half bulbs that the record lacks.
chae2019: $(VENV)/installed
	$(BIN)/python -m olfbulb.checks --runs-in $(VALIDATED) --tier full --only animals.imaged.mitral --only animals.imaged.tufted
	$(BIN)/python -m olfbulb.checks.predicted_tables

# Each fit starts from the one before it.
mouse: $(VENV)/installed
	for fit in granule-part mitral-part granule mitral tufted; do \
		$(BIN)/olfbulb fit-cell netparams/mouse/$$fit/fit.yaml --out netparams/mouse/$$fit --overwrite || exit; \
	done

$(VENV)/installed: setup.cfg
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "olfbulb needs Python 3.11 or later: make PYTHON=python3.11")'
	@echo "Installing into $(VENV). This takes a few minutes, once."
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
