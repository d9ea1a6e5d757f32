PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
BUILD := build/dev

NATIVE_INPUTS := CMakeLists.txt $(shell find cpp_ext examples tests/c -type f) \
	$(wildcard codegen/*.py codegen/bundle/*.py)
REQUIREMENTS := import tomllib; file = tomllib.load(open("pyproject.toml", "rb")); \
	project = file["project"]; wanted = file["build-system"]["requires"] + project["dependencies"]; \
	wanted += sum(project["optional-dependencies"].values(), []); \
	print(*(line for line in wanted if not line.startswith(project["name"])), sep="\n")

.PHONY: build demo test test-targets lint wheel clean
build: $(VENV)/.installed

# Dependencies come first and apart, because those that ship as source need build isolation.
$(VENV)/.tools: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -c '$(REQUIREMENTS)' > $(VENV)/requirements.txt
	$(BIN)/pip install --quiet -r $(VENV)/requirements.txt ninja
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

test: build
	$(BIN)/ctest --test-dir $(BUILD) --output-on-failure --no-tests=error
	$(BIN)/pytest -q -n 2

test-targets: build
	$(BIN)/pytest -q -n 2 -rP -m targets

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

wheel: build
	. $(BIN)/activate && pip wheel --quiet --no-build-isolation --no-deps --wheel-dir dist \
		--config-settings=build-dir=$(BUILD) .

clean:
	rm -rf build dist $(VENV)/.installed
