name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  firmware:
    uses: ./.github/workflows/xtensa.yml

  build:
    needs: firmware
    strategy:
      matrix:
        include:
          # The oldest runner, so that the binary asks for an old C library.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: windows-latest, name: windows-x86_64, suffix: .exe }
          - { os: macos-latest, name: macos-arm64 }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - if: runner.os == 'Linux'
        run: scripts/setup
      - uses: actions/download-artifact@v4
        with:
          pattern: firmware-*
          path: target/images
          merge-multiple: true
      - run: cargo build --profile dist --locked
        env:
          # The editor embeds these. See build.rs.
          BLIPSMITH_IMAGES: ${{ github.workspace }}/target/images
      - name: Pack
        env:
          FOLDER: blipsmith-${{ github.ref_name }}-${{ matrix.name }}
        run: |
          mkdir "$FOLDER" dist
          cp -r target/dist/blipsmith${{ matrix.suffix }} README.md LICENSE docs screenshots "$FOLDER"
          cp app/fonts/OFL.txt "$FOLDER/LICENSE-Inter.txt"
          "$FOLDER/blipsmith" check presets/library.json
          if [[ $RUNNER_OS == Linux ]]; then cp packaging/* "$FOLDER"; fi
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "dist/$FOLDER.zip" "$FOLDER"
          else
            tar czf "dist/$FOLDER.tar.gz" "$FOLDER"
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist/*

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
