select * from {{ ref("int_contract_quantities") }}
semi join {{ ref("int_admitted_frontiers") }} using (filing_order)
