"""Installs Evenline with pip outside the checkout, and runs the self-test of each install.

One install is from a wheel and one from a git URL. Both hold the last commit.
"""

import os
import tempfile
from pathlib import Path

import host


def main() -> None:
    host.require_qt_libraries()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory(prefix="Línea ") as name:
        folder, url = Path(name), f"git+{host.ROOT.as_uri()}"
        python = host.environment(folder / "environment", [])
        pip = [python, "-m", "pip", "--quiet"]
        host.run(*pip, "wheel", "--no-deps", url, cwd=folder)
        for source in (next(folder.glob("*.whl")), url):
            with host.step(f"Installing {source}"):
                host.run(*pip, "install", source, cwd=folder)
                host.run(python.with_name("evenline"), "--self-test", cwd=folder)
                host.run(*pip, "uninstall", "--yes", "evenline")


if __name__ == "__main__":
    main()
