"""Reads the shop with PyHive.

pip install 'pyhive[hive_pure_sasl]'
python examples/pyhive_client.py [PORT]
"""
import sys

from pyhive import hive

port = int(sys.argv[1]) if len(sys.argv) > 1 else 10000

with hive.connect("localhost", port, database="shop") as connection, connection.cursor() as cursor:
    cursor.execute("SELECT month, orders, revenue FROM monthly_revenue WHERE month >= %s ORDER BY month", ["2024-04"])
    for month, orders, revenue in cursor:
        print(month, orders, revenue)
