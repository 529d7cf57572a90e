name: GPU

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  kernels:
    runs-on: [self-hosted, linux, gpu]
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - name: Build
        run: |
          scripts/install-packages test
          cmake --preset release -DMYRMEX_CUDA=ON -DMYRMEX_TESTS=ON -DMYRMEX_WARNINGS_AS_ERRORS=ON
          cmake --build --preset release
      - name: Compare every kernel with the CPU # Fails if there is no GPU.
        run: build/myrmex selftest --backend cuda --junit selftest.xml
      - name: Test against the scalar references
        run: ctest --preset release --label-regex gpu --output-junit "$PWD/gpu-tests.xml"
      - name: compute-sanitizer
        run: |
          for tool in memcheck racecheck synccheck; do
            compute-sanitizer --tool "$tool" --error-exitcode 1 build/myrmex selftest --backend cuda
          done
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: gpu-results
          path: "*.xml"
