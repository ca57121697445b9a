-- DDV Anexo 2 on the effective LBC, and Documento 055, 3.5.3.
with verified as (
    select
        reductions.*,
        days.lbc_kwh,
        factors.loss_factor,
        cast(case when days.sanction is null then reductions.reduction_kwh else 0 end as decimal(18, 3)) as ddvv_kwh,
        case
            when reductions.measured_kwh is null then 'not_measured'
            when days.sanction is not null then 'sanctioned'
        end as reason
    from {{ ref("int_frontier_reductions") }} as reductions
    inner join {{ ref("fct_baseline_days") }} as days
        on reductions.ddv_frontier_id = days.ddv_frontier_id and reductions.date = days.date
    left join {{ ref("int_loss_factors") }} as factors
        on reductions.ddv_frontier_id = factors.ddv_frontier_id and reductions.date between factors.valid_from and factors.valid_to
)

select
    contract_id,
    ddv_frontier_id,
    date,
    verification,
    verified_hours,
    lbc_kwh,
    measured_kwh,
    ddvv_kwh,
    reason,
    loss_factor,
    {{ at_stn("ddvv_kwh", "loss_factor") }} as ddvv_stn_kwh
from verified
