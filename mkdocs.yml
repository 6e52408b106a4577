site_name: simcore
site_description: Simulation and design checks of wind turbine towers and foundations
use_directory_urls: false # so that links work in a copy on disk
hooks: [scripts/site_pages.py]

theme:
  name: material
  font: false # the site loads nothing from other hosts
  features: [content.code.copy, navigation.sections, navigation.footer, search.highlight]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_signature_annotations: true
            separate_signature: true
            members_order: source
            docstring_section_style: list

nav:
  - Home: index.md
  - Start here:
      - first-tower.md
      - first-monopile.md
      - conventions.md
      - cases.md
      - examples/README.md
      - notebooks.md
  - The structure:
      - beam-model.md
      - towers.md
      - rotor.md
      - dampers.md
      - soil.md
      - monopile.md
      - yielding-soil.md
  - Loads and checks:
      - design.md
      - turbine-class.md
      - joints-and-foundations.md
      - sizing.md
      - load-tables.md
      - seismic.md
      - spectra.md
      - wind.md
      - random-vibration.md
      - sea.md
      - operation.md
      - fatigue.md
      - combination.md
      - pedestal.md
      - precision.md
      - sweep.md
  - Files:
      - records.md
      - series.md
      - turbine-files.md
      - tables.md
      - results.md
      - reports.md
  - Your own formulas:
      - tutorial.md
      - formulas.md
      - calibration.md
      - check.md
  - Evidence:
      - validation.md
      - pedestal-validation.md
      - formula-errors.md
      - fitted-formulas.md
      - verification.md
      - readings.md
      - performance.md
      - references.md
  - Reference:
      - keys.md
      - flags.md
      - api.md
      - development.md
