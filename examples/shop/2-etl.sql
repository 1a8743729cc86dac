-- Cleans the tills' text into a Parquet table with a partition per month.
USE shop;
SET hive.exec.dynamic.partition.mode = nonstrict;

CREATE TABLE IF NOT EXISTS sales (
  order_id BIGINT,
  ordered_at TIMESTAMP,
  region STRING,
  product_id INT,
  quantity INT,
  amount DECIMAL(12, 2)
) COMMENT 'One row per valid order'
PARTITIONED BY (month STRING)
STORED AS PARQUET;

INSERT OVERWRITE TABLE sales PARTITION (month)
SELECT
  o.id,
  CAST(o.ordered_at AS TIMESTAMP),
  lower(trim(o.region)),
  o.product_id,
  CAST(o.quantity AS INT),
  CAST(o.quantity AS INT) * p.price,
  substr(o.ordered_at, 1, 7)
FROM raw_orders o
JOIN products p ON p.id = o.product_id
WHERE CAST(o.quantity AS INT) IS NOT NULL;

CREATE OR REPLACE VIEW monthly_revenue AS
SELECT month, count(*) AS orders, sum(amount) AS revenue
FROM sales
GROUP BY month;
