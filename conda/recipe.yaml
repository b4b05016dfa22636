# Build it with: rattler-build build --recipe conda/recipe.yaml
package:
  name: nestgp
  version: 0.1.0

source:
  path: ..

build:
  number: 0
  script:
    env:
      # The package is for other machines too.
      NESTGP_BUILD_SETS: all
      DOTNET_CLI_TELEMETRY_OPTOUT: "1"
    content:
      - ${{ PYTHON }} -m pip install . -v --no-deps --no-build-isolation
  python:
    entry_points:
      - nestgp = nestgp.__main__:main

requirements:
  build:
    - dotnet-sdk >=10
    - ${{ compiler('c') }}
  host:
    - python
    - pip
    - hatchling >=1.12
  run:
    - python
    - numpy >=1.24
    - tqdm

tests:
  - python:
      imports:
        - nestgp
  - script:
      - nestgp fit examples/hubble/bao.csv --seed 1 --report report.html
      - test -s report.html
    files:
      source:
        - examples/hubble/bao.csv

about:
  summary: Gaussian-process regression over every kernel, mean and noise model, weighed by Bayesian evidence
  license: MIT
  license_file: LICENSE
