seeds:
  - name: parameters
    description: >
      Every threshold of the rules, dated, with its source. Grain: name and valid_from. A name's earliest row also
      covers the days before it, so that older history can be replayed.
    config:
      column_types: {name: string, valid_from: date, value: "decimal(18, 6)", decimals: int}
  - name: rd_stages
    description: "The operating days of the two RD stages, as the resolution set them. Grain: stage and start_date."
    config:
      column_types: {stage: int, start_date: date, end_date: date}
