site_name: olfbulb
site_description: How the olfactory bulb learns odors, as a NetPyNE model
site_dir: build/site
strict: true
use_directory_urls: false # so that the pages open from disk
hooks: [docs/theme/repository.py]
exclude_docs: "*.py"
not_in_nav: validation/claims/ # the report's overview leads to them
extra_css: [theme/style.css]

validation:
  nav: {omitted_files: warn}
  links: {anchors: warn, absolute_links: warn, unrecognized_links: warn}

theme:
  name: readthedocs
  highlightjs: false # it would come from the network
  navigation_depth: 2

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_options: {returns_multiple_items: false}
            extensions: [docs/theme/figure_docstrings.py]
            filters: ["!^_"]
            heading_level: 3
            merge_init_into_class: true
            show_attribute_values: false
            members_order: source
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false

nav:
  - Overview: index.md
  - Start:
      - tutorial.md
      - notebooks.md
      - glossary.md
  - How-tos:
      - All how-tos: how-to/README.md
      - Another odor: how-to/another-odor.md
      - GABA and synchrony: how-to/synchrony.md
      - Silencing granule cells: how-to/silencing.md
      - Blocking NMDA: how-to/nmda.md
      - Graded release: how-to/release.md
      - Turnover: how-to/turnover.md
      - Decoding odors: how-to/decoding.md
      - Your own data: how-to/own-data.md
      - Characterise a cell: how-to/characterise.md
      - Fit my recordings: how-to/fit-my-recordings.md
      - Someone else's cell: how-to/own-cell.md
      - The complete bulb: how-to/complete-bulb.md
  - The models:
      - model.md
      - bulb.md
      - mouse.md
      - papers.md
      - parts.md
      - gap-junctions.md
  - How far to trust them:
      - Which claims hold?: validation/README.md
      - agreement.md
      - validation.md
      - ranking.md
      - animals.md
  - Designing an experiment:
      - experiments.md
      - weights.md
      - protocols.md
      - trials.md
      - manipulations.md
      - rig.md
      - odors.md
      - sweeps.md
  - Changing the model:
      - circuits.md
      - learning.md
      - release.md
      - morphologies.md
      - channels.md
      - fitting.md
      - mod-files.md
  - Results:
      - results.md
      - looking.md
      - measures.md
      - comparing.md
      - analysis.md
      - field.md
  - Python and other tools:
      - python.md
      - api.md
      - netpyne.md
      - netpyne-limits.md
      - exchange.md
      - nwb.md
  - Running:
      - performance.md
      - clusters.md
      - scaling.md
  - The project:
      - CHANGELOG.md
      - contributing.md
