name: build

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  linux:
    name: Checks and tests, on the newest libraries
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - run: python packaging/try_pip.py

  windows:
    name: Installer and tests, on the pinned libraries
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python packaging/build.py
      - run: .venv-build\Scripts\python -m pytest -q
      - name: Install, self-test and uninstall
        run: |
          function Invoke-Checked($program, $arguments) {
            $done = Start-Process $program $arguments -Wait -PassThru -NoNewWindow
            if ($done.ExitCode) { throw "$program exited with $($done.ExitCode)" }
          }
          $folder = "$env:RUNNER_TEMP\Line $([char]0xE9)\Evenline"
          Invoke-Checked (Get-Item dist\*-setup.exe).FullName "/S /D=$folder"
          Invoke-Checked "$folder\evenline-cli.exe" "--self-test"
          Invoke-Checked "$folder\Evenline.exe" "--self-test"
          Invoke-Checked "$folder\Uninstall.exe" "/S"
          if (Test-Path "$folder\Evenline.exe") { throw "The uninstaller left the program" }
      - uses: actions/upload-artifact@v4
        with:
          name: Evenline
          path: |
            dist/*-setup.exe
            dist/*-portable.zip
          if-no-files-found: error
