#!/usr/bin/env bash
# Lint, types and tests, with the tools in .venv. Arguments go to pytest.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
export PATH="$PWD/.venv/bin:$PATH"
unset PYTHONDONTWRITEBYTECODE # the tests start hundreds of processes
shopt -s nullglob

ruff check .
ruff format --check --quiet .
shellcheck run.sh .ci/run utils/*.sh steps/*.sh

mypy & # it uses one core, so the tests need not wait for it
types=$!
failed=0
pytest --numprocesses 4 --dist loadfile --no-loadscope-reorder --quiet "$@" || failed=$?
wait "$types" || { echo "mypy failed: its errors are above the tests'" >&2 && failed=1; }
exit "$failed"
