unit_tests:
  - name: a_frontier_is_its_latest_description_or_else_its_earliest_tfroc
    model: stg_frontiers
    given:
      - input: source('raw', 'frontiers')
        format: csv
        rows: |
          frontier_id,start_date,loss_factor,_stated,_load_id,_line
          described,2024-01-01,1.1,",start_date,loss_factor,",1,2
          described,2024-02-01,1,",start_date,",2,2
          described,2024-09-10,1.5,",loss_factor,",3,2
          listed,2024-09-11,1.5,",loss_factor,",3,3
          listed,2024-09-10,1.5,",loss_factor,",4,3
          listed,2024-09-12,1.5,",loss_factor,",5,3
    expect:
      format: csv
      rows: |
        frontier_id,start_date,loss_factor
        described,2024-02-01,1.1
        listed,2024-09-10,1
