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
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      CSC_IDENTITY_AUTO_DISCOVERY: 'false'
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 22
      # Ubuntu denies Chromium's sandbox its namespaces, unless a program has an AppArmor profile.
      - if: runner.os == 'Linux'
        run: |
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
          sudo apt-get update -qq
          sudo apt-get install -y -qq strace xvfb xauth fakeroot libgtk-3-0t64 libnss3 libasound2t64 libgbm1 libxss1 libxtst6
      - id: install
        run: npm ci

      # The installers come first, so that a failing test cannot withhold them.
      - if: runner.os != 'Linux'
        run: npm run package
      - if: runner.os == 'Linux'
        run: npm run package -- --appimage
      - if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        uses: actions/upload-artifact@v7
        with:
          name: tamiz-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.deb
            release/*.zip
            release/*.AppImage
            release/*.exe
            release/*.dmg

      - if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npm test
      - if: ${{ !cancelled() && steps.install.outcome == 'success' && runner.os != 'Linux' }}
        run: npm run test:package
      # Root installs the .deb.
      - if: ${{ !cancelled() && steps.install.outcome == 'success' && runner.os == 'Linux' }}
        run: sudo env "PATH=$PATH" npm run test:package -- --appimage
