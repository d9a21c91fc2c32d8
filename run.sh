#!/usr/bin/env bash
# Runs a recipe: ./run.sh --help. With --test, runs the linters, type checks and tests instead.
# With --install neural, adds the pretrained networks' packages to .venv.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

if [[ ${1:-} == --test ]]; then
  shift
  "$root/utils/make_venv.sh" requirements.lock requirements-test.lock requirements-neural.lock
  exec "$root/utils/check.sh" "$@"
fi

if [[ ${1:-} == --install || ${1:-} == --install=* ]]; then
  if [[ $* != --install[\ =]neural ]]; then
    echo "jikkyo: there is one extra to install: ./run.sh --install neural" >&2
    exit 2
  fi
  "$root/utils/make_venv.sh" requirements.lock requirements-neural.lock
  echo "Installed. Next: source $root/.venv/bin/activate; jikkyo transcribe GAME --out DIR" >&2
  exit
fi

"$root/utils/make_venv.sh" requirements.lock
exec "$root/.venv/bin/python" -P -m jikkyo run "$@"
