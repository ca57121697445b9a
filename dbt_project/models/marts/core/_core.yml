models:
  - name: dim_agents
    description: >-
      Every agent in the `agents` extract, or named by a frontier, contract, offer, obligation or demand.
      Grain: agent_id.
    data_tests:
      - grain:
          name: grain_dim_agents
          arguments:
            columns: [agent_id]
    columns:
      - name: agent_id
        data_type: varchar
        description: The agent's code.
      - name: name
        data_type: varchar
        description: Its name in the `agents` extract. Null if it has none there.
      - name: contact_email
        data_type: varchar
        description: Where its notices go, for frontiers with no address of their own. Null if there is none.
      - name: is_representative
        data_type: boolean
        description: Whether it represents a frontier, a contract or an offer.
      - name: is_generator
        data_type: boolean
        description: Whether it is the generator of a contract or of a firm-energy obligation.
      - name: is_retailer
        data_type: boolean
        description: Whether its commercial demand is loaded, so that it shares the RD stage 1 cost.

  - name: dim_days
    description: >-
      The calendar from 1995 to 2060, with Colombia's holidays and the day types of baselines and of typical curves (DDV
      Anexo 1; curve procedure 6.6). Grain: date.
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
        data_type: date
        description: The day.
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: year
        data_type: integer
        description: The calendar year.
      - name: weekday
        data_type: integer
        description: 1 for Monday to 7 for Sunday.
      - name: day_type
        data_type: varchar
        description: '{{ doc("day_type") }}'
      - name: curve_day_type
        data_type: varchar
        description: '{{ doc("curve_day_type") }}'
      - name: holiday_name
        data_type: varchar
        description: The holiday's name, also where it falls on a Sunday. Null on other days.

  - name: dim_ddv_frontiers
    description: >-
      The premises (DDV frontiers) as they are on the last day settled. `dim_ddv_frontier_periods` has their history
      (DDV art. 8 and 17). Grain: ddv_frontier_id.
    data_tests:
      - grain:
          name: grain_dim_ddv_frontiers
          arguments:
            columns: [ddv_frontier_id]
            holds:
              - is_registrable is not null
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: The DDV frontier's code.
      - name: name
        data_type: varchar
        description: A name to show. Null if there is none.
      - name: agent_id
        data_type: varchar
        description: '{{ doc("agent_id") }}'
      - name: registered_on
        data_type: date
        description: The day of its registration and of its first baseline.
      - name: exports_surplus
        data_type: boolean
        description: Whether it delivers surplus to the grid, which bars it from contracts and offers.
      - name: rd_from
        data_type: date
        description: The day from which it is filed as taking part in RD. Null if not filed.
      - name: cancelled_on
        data_type: date
        description: The day on which it was cancelled under the earlier rules. Null if never.
      - name: frontier_count
        data_type: bigint
        description: '{{ doc("frontier_count") }}'
      - name: is_registrable
        data_type: boolean
        description: >-
          Whether its first registered LBC is above 0 for some day type (art. 8.1). It is only information, and causes
          no rejection.
      - name: sanction
        data_type: varchar
        description: '{{ doc("sanction") }}'
      - name: failures_to_ban
        data_type: integer
        description: >-
          How many more failed tests this month would start a ban on the first of the next. 0 if one will start.

  - name: dim_files
    description: >-
      Every table that was read from a loaded file, including withdrawn files. Grain: load_id.
    data_tests:
      - grain:
          name: grain_dim_files
          arguments:
            columns: [load_id]
    columns:
      - name: load_id
        data_type: bigint
        description: The load's number; a later load has a higher one.
      - name: file
        data_type: varchar
        description: '{{ doc("file") }}'
      - name: kind
        data_type: varchar
        description: The extract that it was read as, such as `readings` or `contracts`.
      - name: archive_path
        data_type: varchar
        description: Where the unchanged file is, relative to the workspace.
      - name: sha256
        data_type: varchar
        description: The SHA-256 of the whole file.
      - name: run_number
        data_type: integer
        description: The run that loaded it.
      - name: loaded_at
        data_type: timestamp
        description: When it was loaded, in Bogotá time.
      - name: loaded_on
        data_type: date
        description: The day of `loaded_at`. A report for a later day is rejected.
      - name: asic_version
        data_type: integer
        description: >-
          The rank of the ASIC version in its extension, rising through tx1, tx2, txr, txf, tx3 and on. Null if there is
          none.
      - name: row_count
        data_type: bigint
        description: How many rows were read from it.
      - name: is_withdrawn
        data_type: boolean
        description: Whether it was withdrawn, so that no result uses it.
      - name: is_at_stn
        data_type: boolean
        description: Whether it is the ASIC's aenc, whose energy is divided by each day's loss factor.

  - name: dim_frontiers
    description: >-
      The commercial frontiers as they are on the last day settled, or on their own last day if that is earlier.
      `dim_frontier_periods` has their history (curve procedure 6). Grain: frontier_id.
    data_tests:
      - grain:
          name: grain_dim_frontiers
          arguments:
            columns: [frontier_id]
    columns:
      - name: frontier_id
        data_type: varchar
        description: The frontier's code.
      - name: name
        data_type: varchar
        description: A name to show. Null if there is none.
      - name: agent_id
        data_type: varchar
        description: Its representative; see `dim_agents`.
      - name: kind
        data_type: varchar
        description: >-
          Decides how a missing day is estimated. From its history: `end_user`, `own_consumption`, `auxiliary`. From its
          schedule: `central_plant`, `small_plant`. From the last like weekday: `between_retailers`, `retailer_stn`.
      - name: start_date
        data_type: date
        description: '{{ doc("frontier_start") }}'
      - name: end_date
        data_type: date
        description: Its last day, included. Null while it is open.
      - name: multiplier
        data_type: decimal(18, 6)
        description: kWh for each unit of its register. Hourly and interval reports take none.
      - name: loss_factor
        data_type: decimal(18, 14)
        description: The factor that refers its energy to the STN.
      - name: upstream_frontier_id
        data_type: varchar
        description: For a plant, the frontier of the submarket that it feeds. Null if there is none.
      - name: contact_email
        data_type: varchar
        description: Where its notices go. Null to use its agent's address.

  - name: dim_parameters
    description: >-
      Every threshold of the rules, with its date and its source. The workspace's overrides are included. Grain: name
      and valid_from.
    data_tests:
      - grain:
          name: grain_dim_parameters
          arguments:
            columns: [name, valid_from]
    columns:
      - name: name
        data_type: varchar
        description: The parameter.
      - name: valid_from
        data_type: date
        description: The value's first day. A name's earliest row also covers the days before it.
      - name: value
        data_type: decimal(18, 6)
        description: The value, in `unit`.
      - name: unit
        data_type: varchar
        description: What the value counts.
      - name: resolution
        data_type: varchar
        description: The text that sets it, or the source given for an override.
      - name: article
        data_type: varchar
        description: Its place in that text. Null for an override.
      - name: is_override
        data_type: boolean
        description: Whether it comes from lineabase.toml.

  - name: dim_premises_members
    description: >-
      The commercial frontiers that make up each premises on the last day settled. `dim_member_periods` has the other
      days (DDV art. 8.4). Grain: ddv_frontier_id and frontier_id.
    data_tests:
      - grain:
          name: grain_dim_premises_members
          arguments:
            columns: [ddv_frontier_id, frontier_id]
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: frontier_id
        data_type: varchar
        description: '{{ doc("frontier_id") }}'

  - name: fct_unmatched_rows
    description: >-
      Input rows that have no effect yet, because they name a frontier, contract or offer that is not loaded, or give an
      official result for a test that lineabase does not grade as passed or failed. A row takes effect in the first run
      in which it matches. Grain: load_id, line_number, column_name and id.
    data_tests:
      - grain:
          name: grain_fct_unmatched_rows
          arguments:
            columns: [load_id, line_number, column_name, id]
    columns:
      - name: file
        data_type: varchar
        description: '{{ doc("file") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'
      - name: kind
        data_type: varchar
        description: The extract that the row belongs to.
      - name: column_name
        data_type: varchar
        description: >-
          The column with the unknown id: `frontier_id`, `ddv_frontier_id`, `contract_id`, `offer_id` or `agent_id`.
          For an official result it is `test`.
      - name: id
        data_type: varchar
        description: The id that nothing loaded has, or the test's premises, date and kind.
      - name: similar_id
        data_type: varchar
        description: A loaded id that differs from it only in upper and lower case. Null if there is none.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
