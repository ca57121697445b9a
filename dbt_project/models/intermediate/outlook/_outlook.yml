models:
  - name: int_contract_rejections
    description: >-
      The rows of `fct_rejection_reasons` for contracts, backings and programmes. Grain: kind, id, date, reason,
      ddv_frontier_id, day_type and detail.

  - name: int_offer_rejections
    description: >-
      The rows of `fct_rejection_reasons` for offers. Grain: stage, id, date, reason, ddv_frontier_id and filed_on.
