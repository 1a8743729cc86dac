-- The three products with the most revenue in each department.
SELECT department, place, name, revenue
FROM (
  SELECT
    p.department,
    p.name,
    sum(s.amount) AS revenue,
    rank() OVER (PARTITION BY p.department ORDER BY sum(s.amount) DESC) AS place
  FROM shop.sales s
  JOIN shop.products p ON p.id = s.product_id
  GROUP BY p.department, p.name
) ranked
WHERE place <= 3
ORDER BY department, place;
