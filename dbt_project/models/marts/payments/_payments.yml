models:
  - name: dim_contract_terms
    description: >-
      The latest commercial terms of each contract (DDV art. 9). A contract with no row is paid only for its DDVV, which
      is shared pro rata among its frontiers. Grain: contract_id.
    data_tests:
      - grain:
          name: grain_dim_contract_terms
          arguments:
            columns: [contract_id]
            holds:
              - availability_price_cop_kwh is null or availability_price_usd_mwh is null
              - sharing in ('own_quantity_first', 'pro_rata')
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: availability_price_cop_kwh
        data_type: decimal(18, 6)
        description: >-
          The price of each kWh available on each day of the term, in COP/kWh. Null if there is none in pesos.
      - name: availability_price_usd_mwh
        data_type: decimal(18, 6)
        description: The same price in USD/MWh. Null if there is none in dollars.
      - name: shortfall_price_cop_kwh
        data_type: decimal(18, 6)
        description: What the agent pays for each kWh programmed and not verified, in COP/kWh. Null if nothing.
      - name: sharing
        data_type: varchar
        description: >-
          How the contract's DDVV is shared among its frontiers: `own_quantity_first` or `pro_rata`.
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'

  - name: fct_contract_payments
    description: >-
      What each frontier of an admitted contract earns or owes on a day, for each concept that has a price (DDV art. 9).
      Grain: contract_id, ddv_frontier_id, date and concept.
    data_tests:
      - grain:
          name: grain_fct_contract_payments
          arguments:
            columns: [contract_id, ddv_frontier_id, date, concept]
            holds:
              - kwh >= 0
              - concept != 'availability' or kwh <= quantity_kwh
              - (price_cop_kwh is null) != (price_usd_mwh is null)
              - (amount_cop is null) = (price_usd_mwh is not null and cop_usd is null)
              - coalesce(case concept when 'shortfall' then -amount_cop else amount_cop end, 0) >= 0
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: concept
        data_type: varchar
        description: '{{ doc("payment_concept") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("payee") }}'
      - name: generator_id
        data_type: varchar
        description: The generator that pays for that day, as assigned by then.
      - name: plant_id
        data_type: varchar
        description: The plant that the contract covers that day.
      - name: quantity_kwh
        data_type: decimal(18, 3)
        description: The frontier's contracted quantity for that day's type, in kWh.
      - name: kwh
        data_type: decimal(18, 3)
        description: >-
          The energy that is priced, in kWh: the lesser of the quantity and the effective LBC, the frontier's part of
          the contract's DDVV, or its part of the shortfall.
      - name: price_cop_kwh
        data_type: decimal(18, 6)
        description: The agreed price, in COP/kWh. Null if it is in dollars.
      - name: price_usd_mwh
        data_type: decimal(18, 6)
        description: '{{ doc("price_usd_mwh") }}'
      - name: cop_usd
        data_type: decimal(18, 6)
        description: '{{ doc("cop_usd") }}'
      - name: rate_date
        data_type: date
        description: '{{ doc("rate_date") }}'
      - name: rate_load_id
        data_type: bigint
        description: The load that gave the exchange rate; see `dim_files`.
      - name: rate_line_number
        data_type: bigint
        description: The exchange rate's line in that file.
      - name: amount_cop
        data_type: decimal(20, 2)
        description: >-
          The energy times the price, in COP: positive if owed to the agent, negative for a shortfall. Null with no
          exchange rate.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'

  - name: fct_contract_lines
    description: >-
      Each contract's daily totals by concept. Both parties may read them, and the monthly statements add them up (DDV
      art. 6.3f and 9). Grain: contract_id, date and concept.
    data_tests:
      - grain:
          name: grain_fct_contract_lines
          arguments:
            columns: [contract_id, date, concept]
            holds:
              - kwh >= 0
              - (amount_cop is null) = (provisional_reason is not null)
    columns:
      - name: contract_id
        data_type: varchar
        description: '{{ doc("contract_id") }}'
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: concept
        data_type: varchar
        description: '{{ doc("payment_concept") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("payee") }}'
      - name: generator_id
        data_type: varchar
        description: The generator that pays for that day, as assigned by then.
      - name: plant_id
        data_type: varchar
        description: The plant that the contract covers that day.
      - name: kwh
        data_type: decimal(18, 3)
        description: >-
          The energy of all its frontiers, in kWh. For `verified` it is the whole DDVV, with a price or without.
      - name: price_cop_kwh
        data_type: decimal(18, 6)
        description: >-
          The agreed price, in COP/kWh. Null if it is in dollars, or if the frontiers do not all have the same one.
      - name: price_usd_mwh
        data_type: decimal(18, 6)
        description: '{{ doc("price_usd_mwh") }}'
      - name: cop_usd
        data_type: decimal(18, 6)
        description: '{{ doc("cop_usd") }}'
      - name: rate_date
        data_type: date
        description: '{{ doc("rate_date") }}'
      - name: amount_cop
        data_type: decimal(20, 2)
        description: >-
          The frontiers' amounts added up, in COP: positive if owed to the agent. Null with no exchange rate, or if a
          contract with no terms has DDVV with no price.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'

  - name: dim_customers
    description: >-
      Each agent's customers, from the `customers` extract or named only in a customer's share. Grain: agent_id and
      customer_id.
    data_tests:
      - grain:
          name: grain_dim_customers
          arguments:
            columns: [agent_id, customer_id]
    columns:
      - name: agent_id
        data_type: varchar
        description: The agent whose customer it is.
      - name: customer_id
        data_type: varchar
        description: '{{ doc("customer_id") }}'
      - name: name
        data_type: varchar
        description: Its name. Null if it is known only by its id.
      - name: tax_id
        data_type: varchar
        description: Its NIT or other tax id, if given.
      - name: contact_email
        data_type: varchar
        description: Its address, if given.

  - name: dim_customer_periods
    description: >-
      The periods in which an agent owes a customer a share of a premises' payments. Grain: ddv_frontier_id, agent_id
      and valid_from.
    data_tests:
      - grain:
          name: grain_dim_customer_periods
          arguments:
            columns: [ddv_frontier_id, agent_id, valid_from]
            holds:
              - share between 0 and 1
              - valid_from <= valid_to
    columns:
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: agent_id
        data_type: varchar
        description: The agent that owes the share, on the days on which it is paid for the premises.
      - name: valid_from
        data_type: date
        description: '{{ doc("valid_from") }}'
      - name: valid_to
        data_type: date
        description: '{{ doc("valid_to") }}'
      - name: customer_id
        data_type: varchar
        description: '{{ doc("customer_id") }}'
      - name: share
        data_type: decimal(18, 12)
        description: '{{ doc("customer_share") }}'
      - name: load_id
        data_type: bigint
        description: '{{ doc("load_id") }}'
      - name: line_number
        data_type: bigint
        description: '{{ doc("line_number") }}'

  - name: fct_customer_days
    description: >-
      The customer's share of each daily amount of its premises (DDV art. 9; RD art. 18). Amounts that may still be paid
      are listed with a `provisional_reason`. These are pending offers, and DDVV with no price and no terms.
      Grain: date, ddv_frontier_id, concept, programme and reference.
    data_tests:
      - grain:
          name: grain_fct_customer_days
          arguments:
            columns: [date, ddv_frontier_id, concept, programme, reference]
            holds:
              - (customer_cop is null) = (gross_cop is null)
              - gross_cop is null or abs(customer_cop) <= abs(gross_cop)
    columns:
      - name: date
        data_type: date
        description: '{{ doc("operating_day") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("payee") }}'
      - name: customer_id
        data_type: varchar
        description: '{{ doc("customer_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: concept
        data_type: varchar
        description: '{{ doc("customer_concept") }}'
      - name: programme
        data_type: varchar
        description: >-
          `ddv`, `rd_stage_1` or `rd_stage_2`.
      - name: reference
        data_type: varchar
        description: The contract or the offer.
      - name: kwh
        data_type: decimal(18, 3)
        description: The premises' energy behind the amount, in kWh.
      - name: price_cop_kwh
        data_type: decimal(21, 9)
        description: The contract's or the offer's price, in COP/kWh. Null if it is in dollars, or unknown.
      - name: price_usd_mwh
        data_type: decimal(18, 6)
        description: '{{ doc("price_usd_mwh") }}'
      - name: cop_usd
        data_type: decimal(18, 6)
        description: '{{ doc("cop_usd") }}'
      - name: rate_date
        data_type: date
        description: '{{ doc("rate_date") }}'
      - name: share
        data_type: decimal(18, 12)
        description: '{{ doc("customer_share") }}'
      - name: gross_cop
        data_type: decimal(20, 2)
        description: >-
          The premises' whole amount, in COP: its row of `fct_contract_payments`, or its part of the offer's payment.
          Null if unknown.
      - name: customer_cop
        data_type: decimal(20, 2)
        description: >-
          The share times that amount, rounded to the cent: positive if owed to the customer. Null if unknown.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'

  - name: fct_customer_lines
    description: >-
      What an agent owes each customer in a month, by premises and concept (DDV art. 9; RD art. 18). Grain: month,
      agent_id, customer_id, ddv_frontier_id and concept.
    data_tests:
      - grain:
          name: grain_fct_customer_lines
          arguments:
            columns: [month, agent_id, customer_id, ddv_frontier_id, concept]
            holds:
              - (customer_cop is null) = (gross_cop is null)
              - gross_cop is not null or provisional_reason is not null
    columns:
      - name: month
        data_type: date
        description: '{{ doc("month_start") }}'
      - name: agent_id
        data_type: varchar
        description: '{{ doc("payee") }}'
      - name: customer_id
        data_type: varchar
        description: '{{ doc("customer_id") }}'
      - name: ddv_frontier_id
        data_type: varchar
        description: '{{ doc("ddv_frontier_id") }}'
      - name: concept
        data_type: varchar
        description: '{{ doc("customer_concept") }}'
      - name: kwh
        data_type: decimal(18, 3)
        description: The premises' energy behind the amount, in kWh.
      - name: share
        data_type: decimal(18, 12)
        description: The customer's share, from 0 to 1. Null if it changed among the line's days.
      - name: gross_cop
        data_type: decimal(20, 2)
        description: The premises' whole amount on the customer's days, in COP. Null if a day has no exchange rate.
      - name: customer_cop
        data_type: decimal(20, 2)
        description: >-
          The customer's daily amounts added up, in COP: positive if owed to the customer. Null if a day has no exchange
          rate.
      - name: provisional_reason
        data_type: varchar
        description: '{{ doc("provisional_reason") }}'
