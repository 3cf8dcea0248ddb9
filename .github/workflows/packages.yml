# Builds and tests the packages on each system, with the official Electron.
name: Packages

on:
  workflow_dispatch:
  push:
  pull_request:

concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: true

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    env:
      CSC_IDENTITY_AUTO_DISCOVERY: 'false'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npm test
      - if: runner.os != 'Linux'
        run: npm run test:package
      # Root installs the .deb.
      - if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" npm run test:package -- --appimage
      - uses: actions/upload-artifact@v4
        with:
          name: tamiz-${{ runner.os }}
          path: |
            release/*.deb
            release/*.zip
            release/*.AppImage
            release/*.exe
            release/*.dmg
