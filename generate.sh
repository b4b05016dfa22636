#!/usr/bin/env bash
# Rewrites all that follows from the declarations of the kernels, means, noise models and priors: their lists, their
# typed forms for .NET and Python, the manual's tables, and the record of the public .NET surface.
set -euo pipefail
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

dotnet run -c Release --project tools/NestGp.Generator -- "$PWD"
NESTGP_RECORD_SURFACE=1 dotnet test -c Release -v quiet tests/NestGp.Python.Tests --filter SurfaceTests
