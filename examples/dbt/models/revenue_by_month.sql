{{ config(materialized='incremental', incremental_strategy='insert_overwrite', partition_by=['month']) }}

select sum(amount) as revenue, month
from {{ ref('regional_sales') }}
{% if is_incremental() %}
where month >= (select max(month) from {{ this }})
{% endif %}
group by month
