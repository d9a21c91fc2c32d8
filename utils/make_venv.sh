#!/usr/bin/env bash
# Installs the given lock files, and this checkout, into .venv. Does nothing if they are there.
# PYTHON names the interpreter to make it from.
set -euo pipefail

cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$(pwd -P)

find_python() {
  local candidate
  for candidate in ${PYTHON:+"$PYTHON"} python3.11 python3 python; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$candidate"
      return
    fi
  done
  echo "jikkyo: Python 3.11 was not found; install it, or set PYTHON to its path" >&2
  return 2
}

# A virtual environment holds absolute paths, so one in a moved checkout is made again.
if [[ $(cat .venv/checkout 2>/dev/null) != "$root" ]] || ! [[ -x .venv/bin/python ]]; then
  python=$(find_python)
  echo "Making .venv" >&2
  "$python" -m venv .venv >&2
  rm -f .venv/*.installed
  echo "$root" >.venv/checkout
fi

install() {
  .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile "$@" >&2
}

# pip would do this on one core, and for the packages' own tests too, which are half of their code.
# Little of PyTorch and its kin is ever imported, so that is compiled on first use.
compile() {
  local unused='/site-packages/(.+/tests|networkx|sympy|torch|transformers)/'
  .venv/bin/python -W ignore -m compileall -qq -j 0 -x "$unused" "$@" || true
}

for lock in "$@"; do
  if ! cmp -s "$lock" ".venv/$lock.installed"; then
    echo "Installing $lock" >&2
    if [[ $lock == *.lock ]]; then
      install --no-deps --requirement "$lock"
    else # what it depends on differs between platforms, so pip works that out
      install --constraint requirements.lock --constraint requirements-neural.lock --requirement "$lock"
    fi
    compile .venv/lib/python*/site-packages
    cp "$lock" ".venv/$lock.installed"
  fi
done

if ! cmp -s pyproject.toml .venv/pyproject.toml.installed; then
  install --no-deps --editable .
  compile python steps local
  cp pyproject.toml .venv/pyproject.toml.installed
fi
