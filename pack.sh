#!/usr/bin/env bash
# Builds the wheel, the source distribution, the NuGet libraries and the .NET tool into dist/, or the folder given.
# It needs the .NET SDK and Python with hatchling; PYTHON names the interpreter, by default the one that test.sh set up.
set -euo pipefail
root=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:-$root/dist}"
output=$(cd "${1:-$root/dist}" && pwd)
cd "$root"

python=${PYTHON:-$([ -x .venv/bin/python ] && echo .venv/bin/python || echo python3)}
"$python" -c 'import hatchling' 2>/dev/null ||
    { echo "$python lacks hatchling: install it, or run ./test.sh first." >&2; exit 1; }
NESTGP_BUILD_SETS=all "$python" -m hatchling build -d "$output"
for project in NestGp NestGp.Cli NestGp.Python; do
    dotnet pack "src/$project" -c Release -o "$output" -v quiet --nologo
done
ls -1 "$output"
