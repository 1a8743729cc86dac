#!/bin/sh
# The REST API from a shell: sh examples/curl.sh [http://localhost:10001]
set -eu
api=${1:-http://localhost:10001}/api/v1
call() { curl --silent --show-error --fail-with-body "$@"; }

# Plain SQL in, JSON out.
call -d 'SELECT count(*) AS orders FROM shop.sales' "$api/query"

# Values go in params, never into the SQL text.
call -H 'Accept: text/csv' "$api/query" \
  -d '{"database": "shop", "sql": "SELECT name, price FROM products WHERE price > ? ORDER BY price", "params": [13]}'

# A file becomes a table.
printf 'region,target\nnorth,50000\nsouth,30000\nwest,30000\n' |
  call --data-binary @- "$api/databases/shop/tables/targets/upload?format=csv&saveMode=overwrite"
echo
