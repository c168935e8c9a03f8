import sys

import pytest

from gui.shell import system

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems lack nothing")


@pytest.fixture(autouse=True)
def _x11(monkeypatch):
    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(system, "X11", {"libc.so.6": "libc6"})


def test_missing_packages_are_named_where_they_are_needed(monkeypatch):
    assert system.startup_problem() is None
    system.X11["libevenline-absent.so.1"] = "libabsent1"
    assert "sudo apt-get install libabsent1\n" in system.startup_problem()
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert system.startup_problem() is None


def test_a_missing_display_is_named(monkeypatch):
    monkeypatch.delenv("DISPLAY")
    assert "DISPLAY is not set" in system.startup_problem()
