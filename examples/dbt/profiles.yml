shop:
  target: spark
  outputs:
    spark:
      type: spark
      method: thrift
      host: localhost
      port: "{{ env_var('SKEP_PORT', '10000') | as_number }}"
      schema: marts
      server_side_parameters:
        skep.dialect: spark
    hive:
      type: hive
      host: localhost
      port: "{{ env_var('SKEP_PORT', '10000') | as_number }}"
      schema: marts_hive
