-- RD art. 9, 15 and 17: each month, what the retailers and the market bear is what the agents are paid.
select month, sum(amount_cop) as uncharged_cop
from {{ ref("fct_statement_lines") }}
where concept in ('rd_payment', 'rd_cost_share', 'rd_market_cost')
group by month
having sum(amount_cop) != 0
