{% snapshot price_history %}

{# dbt-spark takes snapshots only into a table that it calls delta. dbt-hive cannot take a second one on any server. #}
{{ config(enabled=target.type == 'spark', file_format='delta', unique_key='id', strategy='check', check_cols=['price']) }}

select id, name, price from {{ source('shop', 'products') }}

{% endsnapshot %}
