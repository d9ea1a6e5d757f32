PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BUILD := build/dev

NATIVE_INPUTS := CMakeLists.txt $(shell find cpp_ext examples tests/c -type f) \
	$(wildcard codegen/*.py codegen/bundle/*.py)
C_FILES := $(shell find cpp_ext tests -path tests/releases -prune -o \
	\( -name '*.[ch]' -o -name '*.[ch]pp' \) -print)
CTEST := $(BIN)/ctest --test-dir $(BUILD) --output-on-failure --no-tests=error

.PHONY: build dev demo docs docs-pictures test test-quick test-basilisk test-targets test-minimums check-orekit lint wheel clean
build: $(VENV)/.installed
dev: build $(VENV)/.dev

# Dependencies come first and apart, because those that ship as source need build isolation.
# These are enough to build, to plan and to write an HTML report.
$(VENV)/.tools: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python .ci/requirements.py build plotly > $(VENV)/requirements.txt
	$(BIN)/pip install --quiet -r $(VENV)/requirements.txt ninja
	touch $@

$(VENV)/.dev: $(VENV)/.tools | $(VENV)/.installed
	$(BIN)/python .ci/requirements.py build dev > $(VENV)/requirements.txt
	$(BIN)/pip install --quiet -r $(VENV)/requirements.txt
	touch $@

$(VENV)/.docs: $(VENV)/.tools | $(VENV)/.installed
	$(BIN)/python .ci/requirements.py docs > $(VENV)/requirements.txt
	$(BIN)/pip install --quiet -r $(VENV)/requirements.txt
	touch $@

# Without build isolation the tools keep their paths, so a rebuild is incremental.
$(VENV)/.installed: $(VENV)/.tools $(NATIVE_INPUTS)
	@echo "Generating and compiling the solvers (a few minutes the first time)"
	. $(BIN)/activate && pip install --quiet --no-build-isolation --no-deps \
		--config-settings=cmake.define.FG_BUILD_TESTS=ON --config-settings=build-dir=$(BUILD) \
		--config-settings=cmake.define.FG_WARNINGS_AS_ERRORS=$(if $(CI),ON,OFF) --editable .
	touch $@

demo: build
	$(BIN)/formation plan examples/coplanar_to_pco.toml --out out/coplanar_to_pco.json
	$(BIN)/formation verify out/coplanar_to_pco.json
	$(BIN)/formation report out/coplanar_to_pco.json

# The API reference is read from the packages, so they are built first.
docs: build $(VENV)/.docs
	$(BIN)/python -m properdocs build --config-file mkdocs.yml
	@echo "Open out/site/index.html"

docs-pictures: dev
	$(BIN)/python -m docs.tools.pictures

test: dev
	$(CTEST)
	$(BIN)/pytest -q -n 2

test-quick: dev
	$(CTEST)
	$(BIN)/pytest -q -n 2 -m "quick and not targets"

test-targets: dev
	$(BIN)/pytest -q -n 2 -rP -m targets

test-basilisk: dev
	$(BIN)/python .ci/requirements.py basilisk > $(VENV)/requirements.txt
	$(BIN)/pip install --quiet -r $(VENV)/requirements.txt
	$(BIN)/pytest -q -m basilisk

test-minimums: wheel
	PYTHON=$(BIN)/python .ci/minimums dist/*.whl

check-orekit: build
	$(BIN)/python .ci/requirements.py build orekit > $(VENV)/requirements.txt
	$(BIN)/pip install --quiet -r $(VENV)/requirements.txt
	$(BIN)/python -m benchmarks.orekit_check

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

wheel: build
	rm -f dist/formation_guidance-*.whl
	. $(BIN)/activate && pip wheel --quiet --no-build-isolation --no-deps --wheel-dir dist \
		--config-settings=build-dir=$(BUILD) .

clean:
	rm -rf build dist $(VENV)/.installed
