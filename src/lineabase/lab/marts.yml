# The lab's marts, built in this order from the tables that lab/backtest.py hands over. Each also gets `through`.
shared_columns:
  - &method {method: The baseline method.}
  - &grain {grain: "`hour` or `day`: the period whose error is measured."}
  - &same_day {uses_same_day: "Whether the baseline reads load of the day that it predicts, which can be gamed."}
  - &frontier {frontier_id: The commercial frontier.}
  - &terms
    shed_share: The share of a day's load that a frontier is taken to be able to shed.
    confidence: The probability of delivery that was asked for.
  - &record
    checked_days: "Past clean days on which the offer, made from earlier days alone, was above 0."
    delivered_days: Those on which shedding that share would have delivered it.

marts:
  fct_backtest_scores:
    description: >
      Each method's errors out of sample, on measured days without events.
      Grain: method, grain, uses_same_day, frontier_id and day_type.
    columns:
      <<: [*method, *grain, *same_day, *frontier]
      day_type: "`laboral`, `sabado`, `domingo`, `festivo`, or `all`."
      days: Days scored.
      mpe: "Mean of (baseline - consumption) / consumption, over periods with consumption; null with none."
      mape: "The same, in absolute value."
      rrmse: "Root mean squared error over mean consumption; null with no consumption."
      measured_kwh: Consumption on those days.
      phantom_kwh: "The reduction that the method would have paid for on those days, when nothing happened."
    sql: >
      select * replace (cast(measured_kwh as decimal(18, 3)) as measured_kwh, cast(phantom_kwh as decimal(18, 3)) as phantom_kwh)
      from scores

  rpt_backtest_methods:
    description: "The methods side by side, over all day types. Grain: method, grain and uses_same_day."
    columns:
      <<: [*method, *grain, *same_day]
      frontiers: Frontiers scored.
      days: Frontier-days scored.
      median_mpe: "The median frontier's MPE, a fraction; positive when the baseline is too high."
      median_mape: "The median frontier's MAPE, a fraction."
      median_rrmse: "The median frontier's RRMSE, a fraction."
      share_under_5: The share of frontiers with an RRMSE under 5%.
      share_under_10: The share of frontiers with an RRMSE under 10%.
      share_under_20: The share of frontiers with an RRMSE under 20%.
      phantom_kwh: The reduction that it would have paid for when nothing happened.
      median_phantom_share: "The median frontier's phantom reduction, as a fraction of its consumption."
      description: The method in a line.
    sql: >
      select
        method, grain, uses_same_day,
        cast(count(*) as int) as frontiers,
        cast(sum(days) as bigint) as days,
        median(mpe) as median_mpe, median(mape) as median_mape, median(rrmse) as median_rrmse,
        avg(cast(rrmse < 0.05 as int)) as share_under_5,
        avg(cast(rrmse < 0.10 as int)) as share_under_10,
        avg(cast(rrmse < 0.20 as int)) as share_under_20,
        cast(sum(phantom_kwh) as decimal(18, 3)) as phantom_kwh,
        median(phantom_kwh / nullif(measured_kwh, 0)) as median_phantom_share,
        nullif(description, '') as description
      from fct_backtest_scores join descriptions using (method, uses_same_day)
      where day_type = 'all'
      group by all

  rpt_backtest_frontiers:
    description: >
      Each frontier's best method, picked with hindsight by RRMSE over all day types.
      Grain: frontier_id, grain and uses_same_day.
    columns:
      <<: [*frontier, *grain, *same_day]
      best_method: "The method with the lowest RRMSE; on a tie, the first by name."
      rrmse: Its RRMSE.
      days: The days that it was scored on.
      recommended_rrmse: "The recommended method's RRMSE."
      creg_2022_rrmse: "The RRMSE of `creg_2022_estimate`, which uses no same-day data."
    sql: >
      with overall as (from fct_backtest_scores where day_type = 'all'),
      regulation as (select frontier_id, grain, rrmse as creg_2022_rrmse from overall where method = 'creg_2022_estimate')
      select
        frontier_id, grain, uses_same_day,
        first(method order by rrmse, method) as best_method,
        min(rrmse) as rrmse,
        first(days order by rrmse, method) as days,
        min(rrmse) filter (method = 'recommended') as recommended_rrmse,
        creg_2022_rrmse
      from overall join regulation using (frontier_id, grain)
      group by all

  fct_backtest_exclusions:
    description: "Frontiers that were not scored, and why. Grain: frontier_id and method."
    columns:
      <<: [*frontier]
      method: The method that could not be scored; null for all of them.
      reason: >
        `generation`, `not_measured`, `no_consumption` or `short_history`; for one method, `no_temperatures`,
        `no_controls` or `few_like_days`.
      detail: The reason in words and figures.
    sql: from exclusions

  fct_backtest_offers:
    description: "What each frontier can safely offer from the day after `through`. Grain: frontier_id and day_type."
    columns:
      <<: [*frontier, *terms, *record]
      day_type: "`laboral`, `sabado`, `domingo` or `festivo`."
      sample_days: Clean days of the type in the last year.
      lbc_kwh: "The LBC that Resolución CREG 101 019 de 2022 would give the frontier alone, if calculated now."
      offer_kwh: The daily quantity that it would deliver with that confidence; null if its history cannot say.
      reason: "Why it is null (`no_baseline`, `few_days`) or 0 (`zero_baseline`, `too_variable`)."
    sql: >
      select
        frontier_id, day_type, shed_share, confidence, sample_days,
        cast(lbc_kwh as decimal(18, 3)) as lbc_kwh, cast(offer_kwh as decimal(18, 3)) as offer_kwh,
        reason, checked_days, delivered_days
      from offers, terms

  rpt_backtest_offers:
    description: "The safe offers, and their confidence checked out of sample. Grain: day_type."
    columns:
      <<: [*terms, *record]
      day_type: "`laboral`, `sabado`, `domingo`, `festivo`, or `all`."
      frontiers_offering: Frontiers with an offer above 0.
      offer_kwh: "Their offers for one day of the type; null for `all`."
      delivered_share: "delivered_days / checked_days, to compare with `confidence`; null with no day to check."
    sql: >
      select
        coalesce(day_type, 'all') as day_type, shed_share, confidence,
        count(distinct frontier_id) filter (offer_kwh > 0) as frontiers_offering,
        cast(if(day_type is null, null, sum(offer_kwh)) as decimal(18, 3)) as offer_kwh,
        cast(sum(checked_days) as bigint) as checked_days,
        cast(sum(delivered_days) as bigint) as delivered_days,
        sum(delivered_days) / nullif(sum(checked_days), 0) as delivered_share
      from fct_backtest_offers
      group by shed_share, confidence, rollup (fct_backtest_offers.day_type)
