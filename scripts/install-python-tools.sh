#!/bin/sh
# Installs into .venv the Python clients that the tests of the examples and of Arrow use.
set -eu
cd "$(dirname "$0")/.."
cmp -s scripts/install-python-tools.sh .venv/installed-by && exit
python3 -m venv --clear .venv
install() { .venv/bin/pip install --quiet --disable-pip-version-check --no-compile "$@"; }
install dbt-core==1.11.16 dbt-spark==1.11.0 PyHive==0.7.0 impyla==0.22 pyarrow python-decouple pure-sasl sqlparams thrift-sasl
# Its one further dependency is Kerberos, which needs C headers and is not used.
install --no-deps dbt-hive==1.11.2
cp scripts/install-python-tools.sh .venv/installed-by
