-- DDV Anexo 1, 1.1: the samples that this run took, and those of the last one that still hold.
select * from {{ ref("int_new_samples") }}
where calculated_on <= {{ through() }}
union all
{{ still_valid(source("raw", "published_samples")) }}
