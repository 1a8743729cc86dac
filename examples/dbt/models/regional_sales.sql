{{ config(materialized='view') }}

select s.order_id, s.month, s.amount, r.manager
from {{ source('shop', 'sales') }} s
join {{ ref('regions') }} r on r.region = s.region
