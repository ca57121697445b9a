models:
  - name: int_contract_rejections
    description: >-
      The rows of `fct_rejection_reasons` for contracts, backings and programmes. Grain: kind, id, date, reason,
      ddv_frontier_id, day_type and detail.

  - name: int_offer_rejections
    description: >-
      The rows of `fct_rejection_reasons` for offers. Grain: stage, id, date, reason, ddv_frontier_id and filed_on.

  - name: int_filing_curves
    description: >-
      The registered LBC in force on a contract's filing day, in hours that add up to it. Grain: ddv_frontier_id,
      calculated_on and day_type.
