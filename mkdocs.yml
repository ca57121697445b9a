site_name: lineabase
site_description: The open settlement warehouse for Colombia's demand-response programmes
site_dir: .site
# The site also opens from a folder. Its search needs a server, such as `mkdocs serve`.
use_directory_urls: false

theme:
  name: readthedocs
  # The theme would fetch its highlighter from another host.
  highlightjs: false

extra_css:
  - manual.css

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Getting started:
      - tutorial.md
      - glossary.md
  - Data engineers:
      - daily-run.md
      - extracts.md
      - file-formats.md
      - corrections.md
      - settings.md
      - deployment.md
      - visibility.md
      - runbook.md
      - performance.md
  - Aggregators:
      - aggregator.md
      - baseline.md
      - days-ahead.md
      - portfolio.md
      - payments.md
  - Analysts:
      - analysts.md
      - marts.md
      - disputes.md
      - interpretations.md
      - indicators.md
      - backtest.md
      - python.md
  - Contributors:
      - architecture.md
      - rules.md
  - En español:
      - tutorial.es.md
      - aggregator.es.md
