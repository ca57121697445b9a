models:
  - name: dim_agents
    description: >-
      Every agent that is listed, or named by a frontier, contract, offer, obligation or demand. Grain: agent_id.
    data_tests:
      - grain:
          name: grain_dim_agents
          arguments:
            columns: [agent_id]
    columns:
      - name: agent_id
        description: The agent's code.
      - name: name
        description: Its name in the `agents` extract. Null if it has none there.
      - name: contact_email
        description: Where its notices go, for frontiers with no address of their own. Null with none.
      - name: is_representative
        description: Whether it represents a frontier, a contract or an offer.
      - name: is_generator
        description: Whether it is the generator of a contract or of a firm-energy obligation.
      - name: is_retailer
        description: Whether its commercial demand is loaded, so that it shares the RD stage 1 cost.

  - name: dim_days
    description: >-
      The calendar from 1995 to 2060, with Colombia's holidays and both kinds of day type (DDV Anexo 1; curve procedure
      6.6). Grain: date.
    data_tests:
      - grain:
          name: grain_dim_days
          arguments:
            columns: [date]
            holds:
              - (weekday = 7) = (day_type = 'domingo')
              - (day_type = 'festivo') = (holiday_name is not null and weekday != 7)
              - (day_type = 'laboral') = (curve_day_type in ('lunes', 'martes', 'miercoles', 'jueves', 'viernes'))
    columns:
      - name: date
        description: The day.
      - name: month
        description: '{{ doc("month_start") }}'
      - name: year
        description: The calendar year.
      - name: weekday
        description: 1 for Monday to 7 for Sunday.
      - name: day_type
        description: '{{ doc("day_type") }}'
      - name: curve_day_type
        description: '{{ doc("curve_day_type") }}'
      - name: holiday_name
        description: The holiday's name, also where it falls on a Sunday. Null on other days.

  - name: dim_ddv_frontiers
    description: >-
      The premises registered to reduce, as they stand on the last day settled. `dim_ddv_frontier_periods` has their
      past (DDV art. 8 and 17). Grain: ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_dim_ddv_frontiers
          arguments:
            columns: [ddv_frontier_id]
            holds:
              - is_registrable is not null
    columns:
      - name: ddv_frontier_id
        description: The DDV frontier's code.
      - name: name
        description: A name to show. Null with none.
      - name: agent_id
        description: '{{ doc("agent_id") }}'
      - name: registered_on
        description: The day of its registration and of its first baseline.
      - name: exports_surplus
        description: Whether it delivers surplus to the grid, which bars it from contracts and offers.
      - name: rd_from
        description: The day from which it is filed as taking part in RD. Null if not filed.
      - name: cancelled_on
        description: The day on which it was cancelled under the earlier rules. Null if never.
      - name: frontier_count
        description: '{{ doc("frontier_count") }}'
      - name: is_registrable
        description: >-
          Whether its first baseline is above 0 for some day type (art. 8.1). Only a mark, which rejects nothing.
      - name: sanction
        description: '{{ doc("sanction") }}'
      - name: failures_to_ban
        description: >-
          How many more failed tests this month would start a ban on the first of the next. 0 if one will start.

  - name: dim_files
    description: >-
      Every table read from a loaded file, withdrawn ones too. Grain: load_id.
    data_tests:
      - grain:
          name: grain_dim_files
          arguments:
            columns: [load_id]
    columns:
      - name: load_id
        description: The load's number; a later load has a higher one.
      - name: file
        description: '{{ doc("file") }}'
      - name: kind
        description: The extract that it was read as, such as `readings` or `contracts`.
      - name: archive_path
        description: Where the unchanged file is, relative to the workspace.
      - name: sha256
        description: The SHA-256 of the whole file.
      - name: run_number
        description: The run that loaded it.
      - name: loaded_at
        description: When it was loaded, in Bogotá time.
      - name: loaded_on
        description: The day of `loaded_at`. A report for a later day is rejected.
      - name: asic_version
        description: >-
          The rank of the ASIC version in its extension, rising through tx1, tx2, txr, txf, tx3 and on. Null with none.
      - name: row_count
        description: How many rows were read from it.
      - name: is_withdrawn
        description: Whether it was withdrawn, so that no result uses it.
      - name: is_at_stn
        description: Whether it is the ASIC's aenc, whose energy is divided by each day's loss factor.

  - name: dim_frontiers
    description: >-
      The commercial frontiers, as they stand on the last day settled, or on their own last day. `dim_frontier_periods`
      has their past (curve procedure 6). Grain: frontier_id.
    data_tests:
      - grain:
          name: grain_dim_frontiers
          arguments:
            columns: [frontier_id]
    columns:
      - name: frontier_id
        description: The frontier's code.
      - name: name
        description: A name to show. Null with none.
      - name: agent_id
        description: Its representative; see `dim_agents`.
      - name: kind
        description: >-
          Decides how a missing day is estimated. From its history: `end_user`, `own_consumption`, `auxiliary`. From its
          schedule: `central_plant`, `small_plant`. From the last like weekday: `between_retailers`, `retailer_stn`.
      - name: start_date
        description: '{{ doc("frontier_start") }}'
      - name: end_date
        description: Its last day, included. Null while it is open.
      - name: multiplier
        description: kWh for each unit of its register. Hourly and interval reports take none.
      - name: loss_factor
        description: The factor that refers its energy to the STN.
      - name: upstream_frontier_id
        description: For a plant, the frontier of the submarket that it feeds. Null with none.
      - name: contact_email
        description: Where its notices go. Null to use its agent's address.

  - name: dim_parameters
    description: >-
      Every threshold of the rules, dated and with its source, after the workspace's overrides. Grain: name and
      valid_from.
    data_tests:
      - grain:
          name: grain_dim_parameters
          arguments:
            columns: [name, valid_from]
    columns:
      - name: name
        description: The parameter.
      - name: valid_from
        description: The value's first day. A name's earliest row also covers the days before it.
      - name: value
        description: The value, in `unit`.
      - name: unit
        description: What the value counts.
      - name: resolution
        description: The text that sets it, or the source given for an override.
      - name: article
        description: Its place in that text. Null for an override.
      - name: is_override
        description: Whether it comes from lineabase.toml.

  - name: dim_premises_members
    description: >-
      The commercial frontiers that add up to each DDV frontier on the last day settled. `dim_member_periods` has the
      other days (DDV art. 8.4). Grain: ddv_frontier_id and frontier_id.
    data_tests:
      - grain:
          name: grain_dim_premises_members
          arguments:
            columns: [ddv_frontier_id, frontier_id]
    columns:
      - name: ddv_frontier_id
        description: '{{ doc("ddv_frontier_id") }}'
      - name: frontier_id
        description: '{{ doc("frontier_id") }}'

  - name: fct_unmatched_rows
    description: >-
      Rows that name a frontier, contract or offer that is not loaded. They count from the run that loads it. Grain:
      load_id, line_number, column_name and id.
    data_tests:
      - grain:
          name: grain_fct_unmatched_rows
          arguments:
            columns: [load_id, line_number, column_name, id]
    columns:
      - name: file
        description: '{{ doc("file") }}'
      - name: line_number
        description: '{{ doc("line_number") }}'
      - name: kind
        description: The extract that the row belongs to.
      - name: column_name
        description: >-
          The column with the unknown id: `frontier_id`, `ddv_frontier_id`, `contract_id` or `offer_id`.
      - name: id
        description: The id that nothing loaded has.
      - name: similar_id
        description: A loaded id that differs from it only in upper and lower case. Null if there is none.
      - name: load_id
        description: '{{ doc("load_id") }}'
