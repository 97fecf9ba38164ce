#!/bin/bash
# Run every check, and fail if any did.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
root=$PWD
python=$root/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
status=0

"$python" -m ruff check . || status=1
"$python" -m ruff format --check . || status=1

# mypy needs the package's folder to bear its name, which a checkout may not. The zip has that, and all the source.
"$python" -m zipfile -e "$("$python" tools/build_zip.py "$scratch")" "$scratch" || exit
cd "$scratch" || exit
"$python" -m mypy --config-file "$root/pyproject.toml" --cache-dir "$root/.mypy_cache" leaklocator || status=1
if "$python" -m bandit --quiet --recursive leaklocator; then echo "Bandit: no findings"; else status=1; fi
exit $status
