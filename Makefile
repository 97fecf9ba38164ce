# Every target sets up what it needs first. See docs/development.md.
PYTHON := .venv/bin/python
BENCHMARKS ?= accuracy field calibration calibrated_model hydrant_tests published onsets inflows loggers reading inventory speed
TESTS ?= tests/ui/install/test_install_in_qgis.py tests/ui/install/test_installer.py tests/ui/export
# Only from make's command line: EMAIL in the environment is git's.
HOMEPAGE :=
REPOSITORY :=
TRACKER :=
EMAIL :=
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: help setup demo run test lint format zip bundle wheel bench screenshots test-qgis340 test-qgis344 test-install clean

help: ## list the targets
	@sed -n 's/^\([a-z0-9-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "make %-14s %s\n", $$1, $$2 }'

setup: ## install what is missing: QGIS from apt, the rest into .venv
	@bash tools/setup.sh

demo: setup ## locate the example's leak, and draw the map
	$(PYTHON) tools/demo.py build/demo

run: setup ## open QGIS with the plugin, in a scratch profile
	$(PYTHON) tools/run_qgis.py build/profile

test: setup ## run the tests; ARGS go to pytest
	$(PYTHON) -m pytest -n 2 --dist loadfile $(ARGS)

lint: setup ## ruff on all code, mypy on the source, Bandit on the zip
	@bash tools/lint.sh

format: setup ## format the code and sort its imports
	$(PYTHON) -m ruff check --select I --fix .
	$(PYTHON) -m ruff format .

zip: ## write dist/*.zip, for QGIS's "Install from ZIP"; HOMEPAGE, REPOSITORY, TRACKER and EMAIL go into it
	@python3 tools/build_zip.py dist --homepage='$(HOMEPAGE)' --repository='$(REPOSITORY)' --tracker='$(TRACKER)' \
		--email='$(EMAIL)'

bundle: setup ## write the packages for "Install from file"; PLATFORM is windows, macos-arm, macos-intel or linux
	@$(PYTHON) tools/build_bundle.py '$(PLATFORM)' dist

wheel: setup ## write dist/*.whl, for the command line without QGIS
	rm -rf build/lib
	$(PYTHON) -m build --wheel --outdir dist .

bench: setup ## reproduce the figures in docs/; BENCHMARKS chooses among them
	@status=0; for name in $(BENCHMARKS); do \
		echo "== $$name"; $(PYTHON) benchmarks/$$name.py || status=1; \
	done; exit $$status

screenshots: setup ## redraw docs/images in real QGIS
	$(PYTHON) tools/screenshots.py

test-install: setup ## download and try each way of installing; PYTHONS names the interpreters
	$(PYTHON) -m pytest -m network $(ARGS)

test-qgis340: ## try installing, the example and the exports on QGIS 3.40, in a Debian 13 tree (needs root)
	bash tools/in_debian.sh trixie make test ARGS='-n 0 -m "" $(TESTS) $(ARGS)'

test-qgis344: ## the same on QGIS 3.44, in a tree of Debian testing; TESTS names other tests
	bash tools/in_debian.sh testing make test ARGS='-n 0 -m "" $(TESTS) $(ARGS)'

clean: ## delete build/ and dist/
	rm -rf build dist
