# A thin front for the CMake presets. Each command first installs what it lacks, and says so.

PROGRAM := build/release/kasteleyn
PYTHON ?= python3

.PHONY: build run test sanitize lint format bench clean
.NOTPARALLEL:

build:
	@tools/install-packages
	cmake --preset release --log-level=WARNING -DKASTELEYN_TESTS=OFF -DKASTELEYN_BENCH=OFF
	cmake --build --preset release --target kasteleyn_program

run: build
	$(PROGRAM) solve --size 100 --no-spins
	$(PROGRAM) sample --sizes 16,32,64 --samples 2000

test:
	@tools/install-packages test
	cmake --workflow --preset release

sanitize:
	@tools/install-packages test
	cmake --workflow --preset asan
	cmake --workflow --preset tsan

lint: build/venv/lint/ready
	@tools/install-packages test
	cmake --preset release --log-level=WARNING
	PATH="$(CURDIR)/build/venv/lint/bin:$$PATH" tools/lint

format: build/venv/lint/ready
	PATH="$(CURDIR)/build/venv/lint/bin:$$PATH" tools/lint --format

# make bench PARTS="lemon tail" runs some of the parts, and PARTS=--help lists them.
bench: build/venv/bench/ready
	@cmake --preset release --log-level=WARNING -DKASTELEYN_TESTS=OFF >&2
	@cmake --build --preset release >&2
	@build/venv/bench/bin/python -m bench $(PARTS)

clean:
	rm -rf build

build/venv/%/ready: tools/%-requirements.txt
	@tools/install-packages $* >&2
	@echo "Installing from PyPI into $(@D):" $$(cat $<) >&2
	@$(PYTHON) -m venv $(@D)
	@$(@D)/bin/pip install --quiet --disable-pip-version-check --requirement $< >&2
	@touch $@
