# Built by `make docs` with ProperDocs, the maintained continuation of MkDocs 1.
site_name: formation-guidance
site_dir: out/site
# A browser opens no index page for a folder under file://.
use_directory_urls: false
strict: true
exclude_docs: /tools/
not_in_nav: /source/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# The usual themes fetch scripts from the network, or search in a web worker, which file:// forbids.
theme:
  name: null
  custom_dir: docs/tools/theme
  search_index_only: true
  include_search_page: false

plugins:
  - search
hooks:
  - docs/tools/repository_links.py
  - docs/tools/reference.py
  - docs/tools/offline_search.py

markdown_extensions:
  - codehilite:
      guess_lang: false
  - toc:
      permalink: "#"

nav:
  - Start:
      - Overview: index.md
      - tutorial.md
      - glossary.md
  - Plan:
      - operations.md
      - orbits.md
      - import.md
      - thrusters.md
      - passive-safety.md
      - reports.md
      - export.md
  - Fly:
      - simulation.md
      - campaigns.md
      - onboard.md
      - commanding.md
      - hardware-in-the-loop.md
      - basilisk.md
      - flight-c.md
  - Understand:
      - method.md
      - paper.md
      - structured-solver.md
      - benchmarks.md
  - Look up:
      - usage.md
      - formats.md
      - python-api.md
      - c-api.md
  - Develop:
      - architecture.md
      - contributing.md
      - promises.md
