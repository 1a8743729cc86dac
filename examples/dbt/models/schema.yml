version: 2

sources:
  - name: shop
    tables:
      - name: sales
      - name: products

models:
  - name: regional_sales
    description: Each sale, with the team that manages its region.
    columns:
      - name: order_id
        data_tests: [unique]
  - name: team_revenue
    description: Revenue by team.
  - name: revenue_by_month
    description: Revenue by month. A later run recomputes only the newest month and those after it.
