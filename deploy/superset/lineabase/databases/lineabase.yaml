database_name: lineabase
sqlalchemy_uri: postgresql://analysts:XXXXXXXXXX@127.0.0.1:5433/lineabase
expose_in_sqllab: true
allow_dml: false
extra: {}
uuid: e4d735e4-17c5-5b6b-a092-3cd85353b263
version: 1.0.0
