{{ config(materialized='table') }}

select manager, sum(amount) as revenue
from {{ ref('regional_sales') }}
group by manager
