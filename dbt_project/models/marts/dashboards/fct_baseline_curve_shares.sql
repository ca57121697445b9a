-- DDV art. 10.3: a filed curve must add up to the LBC, which hours that are each rounded on their own do not.
{{ curve_shares(ref("fct_registered_baselines"), ref("int_sample_shapes")) }}
