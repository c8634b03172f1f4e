#!/usr/bin/env bash
# Runs the Rust tests, then the Python ones in an environment of their own under target/.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo test --locked
[ -x target/venv/bin/pip ] || python3 -m venv target/venv
target/venv/bin/pip install --quiet --disable-pip-version-check -r tests/requirements.txt
target/venv/bin/pytest --quiet -p no:cacheprovider tests
