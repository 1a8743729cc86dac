-- A small shop. Every row is computed, so the data is the same on every machine, and both scripts can run again.
CREATE DATABASE IF NOT EXISTS shop COMMENT 'A small shop, to try Skep on';
USE shop;

CREATE TABLE IF NOT EXISTS products (
  id INT,
  name STRING,
  department STRING,
  price DECIMAL(8, 2),
  tags ARRAY<STRING>
) COMMENT 'What the shop sells'
STORED AS ORC;

INSERT OVERWRITE TABLE products VALUES
  (0, 'Rye loaf', 'Bakery', 4.20, array('vegan')),
  (1, 'Croissant', 'Bakery', 1.80, array('butter')),
  (2, 'Honey cake', 'Bakery', 12.50, array('honey', 'gift')),
  (3, 'Oat biscuits', 'Bakery', 3.10, array('vegan', 'gift')),
  (4, 'Green tea', 'Drinks', 6.40, array('vegan')),
  (5, 'Coffee beans', 'Drinks', 11.00, array('vegan', 'gift')),
  (6, 'Mead', 'Drinks', 15.90, array('honey', 'gift')),
  (7, 'Apple juice', 'Drinks', 2.70, array('vegan')),
  (8, 'Heather honey', 'Pantry', 9.80, array('honey', 'gift')),
  (9, 'Plum jam', 'Pantry', 4.60, array('vegan')),
  (10, 'Olive oil', 'Pantry', 13.20, array('vegan')),
  (11, 'Sea salt', 'Pantry', 2.20, array('vegan'));

CREATE TABLE IF NOT EXISTS raw_orders (
  id BIGINT,
  ordered_at STRING,
  region STRING,
  product_id INT,
  quantity STRING
) COMMENT 'Orders as the tills export them, faults included'
ROW FORMAT DELIMITED FIELDS TERMINATED BY ',';

INSERT OVERWRITE TABLE raw_orders
SELECT
  id,
  concat(CAST(date_add(DATE '2024-01-01', CAST(floor(sqrt(id * 5)) AS INT)) AS STRING), ' 1', CAST(id % 10 AS STRING), ':30:00'),
  CASE WHEN id % 7 < 3 THEN 'north' WHEN id % 7 < 5 THEN ' South' ELSE 'WEST' END,
  CAST(id % 31 % 12 AS INT),
  if(id % 100 = 99, 'n/a', CAST(id % 4 + 1 AS STRING))
FROM range(6000);
