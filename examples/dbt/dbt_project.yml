name: shop
profile: shop

flags:
  send_anonymous_usage_stats: false

seeds:
  shop:
    +column_types: { region: string, manager: string }

models:
  shop:
    +file_format: parquet
