#!/usr/bin/env bash
# Runs the Rust tests, and the Python ones in an environment of their own under target/.
# The two overlap, since neither keeps every core busy.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p target
{
    [ -x target/venv/bin/pip ] || python3 -m venv target/venv
    target/venv/bin/pip install --quiet --disable-pip-version-check -r tests/requirements.txt
} &
cargo test --locked --no-run
wait $!

target/venv/bin/pytest --quiet -p no:cacheprovider tests >target/pytest.log 2>&1 &
status=0
cargo test --locked || status=$?
wait $! || status=$?
cat target/pytest.log
exit "$status"
