#!/usr/bin/env bash
# Runs a recipe: ./run.sh --help. With --test, runs the linters, type checks and tests instead.
# With --install neural, adds the pretrained networks' packages to .venv, and with --install training,
# PyTorch too. A recipe that needs them installs them itself.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

if [[ ${1:-} == --test ]]; then
  shift
  "$root/utils/make_venv.sh" requirements.lock requirements-test.lock requirements-neural.lock \
    requirements-training.txt
  exec "$root/utils/check.sh" "$@"
fi

if [[ ${1:-} == --install || ${1:-} == --install=* ]]; then
  locks=(requirements.lock requirements-neural.lock)
  if [[ $* == --install[\ =]training ]]; then
    locks+=(requirements-training.txt)
  elif [[ $* != --install[\ =]neural ]]; then
    echo "jikkyo: there is one extra to install: ./run.sh --install neural" >&2
    exit 2
  fi
  "$root/utils/make_venv.sh" "${locks[@]}"
  echo "Installed. Next: source $root/.venv/bin/activate; jikkyo transcribe GAME --out DIR" >&2
  exit
fi

"$root/utils/make_venv.sh" requirements.lock
exec "$root/.venv/bin/python" -P -m jikkyo run "$@"
