site_name: shareability
site_description: How much driving does pooling taxi trips save, for how much delay, and with how many cabs?
# The built site can then be opened from the disk, without a server.
use_directory_urls: false

theme:
  name: readthedocs
  # The theme would fetch this library from another server.
  highlightjs: false
extra_css: [manual.css]

nav:
  - Home: index.md
  - Tutorials:
      - Your own city: your-own-city.md
      - From trips to a memo: memo.md
      - Python: python.md
      - Comparing scenarios: scenarios.md
      - A minibus pilot: minibus.md
  - How-to guides:
      - Trip files: trip-files.md
      - GPS traces: traces.md
      - Zones: zones.md
      - Streets: streets.md
      - Fares and riders' choice: fares.md
      - A live fleet: service.md
      - A year, and clusters: clusters.md
      - Contributing: contributing.md
  - Reference:
      - Commands: commands.md
      - The config: config.md
      - Checks: checks.md
      - The report: report.md
      - Tables and figures: results.md
      - Python reference: api.md
      - Data sets: data.md
      - Glossary: glossary.md
  - Explanation:
      - The method: method.md
      - Travel times: travel-times.md
      - Planning: planning.md
      - Comparison with the paper: comparison.md
      - The solver: solver.md
      - Performance: performance.md
      - Architecture: architecture.md

# With --strict, a warning fails the build.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            extensions: [unpack_typeddict]
            filters: ["!^_", "^__call__$"]
            heading_level: 3
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
