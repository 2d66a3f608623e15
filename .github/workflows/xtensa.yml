# Builds the firmware for the chips that need Espressif's compiler. Flash an artifact's ELF file
# with `blipsmith device flash --elf FILE`.
name: Xtensa firmware

on:
  push:
    branches: [main]
  pull_request:
    paths: [firmware/**, synth/**, .github/workflows/xtensa.yml]
  workflow_dispatch:
  workflow_call:

permissions:
  contents: read

jobs:
  image:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        chip: [esp32, esp32s3]
    env:
      CHIP: ${{ matrix.chip }}
    steps:
      - uses: actions/checkout@v4
      - name: Install Espressif's compiler
        env:
          # espup asks GitHub's API for releases, which limits anonymous callers.
          GITHUB_TOKEN: ${{ github.token }}
        run: |
          cargo install espup --locked
          espup install --targets "$CHIP" --toolchain-version "$(<firmware/xtensa-toolchain)"
      - name: Build
        run: |
          elf=$(firmware/build "$CHIP")
          cp "$elf" "blipsmith-$CHIP.elf"
      - uses: actions/upload-artifact@v4
        with:
          name: firmware-${{ matrix.chip }}
          path: blipsmith-${{ matrix.chip }}.elf
          if-no-files-found: error
