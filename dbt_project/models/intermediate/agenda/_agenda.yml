version: 2

models:
  - name: int_agenda_tests
    description: >-
      The tests to declare, to ask for again and to hold (DDV art. 14 to 16), however old. Grain: an item of
      `rpt_agenda` and one of its reasons.
  - name: int_agenda_filings
    description: >-
      The contracts to renew and the rejected filings to correct, however old (DDV art. 10.4 and 12; RD art. 6 and 12).
      Grain: an item of `rpt_agenda` and one of its faults.
  - name: int_agenda_baselines
    description: >-
      Each premises' next change of baseline by age, and our calculations since its last official LBC (DDV art. 8.3 and
      Anexo 2, 1; RD art. 19c). Grain: action, ddv_frontier_id and arose_on.
