seeds:
  - name: backtest_methods
    description: >
      The built-in X-of-Y methods. Grain: method and day_types. The lab reads it as it reads a workspace's own
      methods; docs/backtest.md gives the columns.
    config:
      tags: [backtest]

models:
  - name: int_backtest_chosen_days
    description: >
      The earlier like days from which an X-of-Y rule makes a day's baseline; no row where there are too few.
      Grain: rule_id, frontier and day.
    data_tests:
      - grain:
          arguments:
            columns: [rule_id, frontier, day]
            holds: ["list_max(days) < day", "kept_days between 1 and len(days) - skipped_days"]
    columns:
      - {name: rule_id, description: The rule.}
      - {name: frontier, description: "The frontier's position in the lab's arrays."}
      - {name: day, description: "The day predicted, counted from the workspace's first."}
      - {name: day_type, description: Its day type.}
      - {name: days, description: "The like days that qualify, from the lowest consumption to the highest."}
      - {name: skipped_days, description: How many of the lowest are left out.}
      - {name: kept_days, description: How many of the next are averaged.}
