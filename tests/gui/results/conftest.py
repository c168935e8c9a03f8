from tests.gui.harness import harness  # noqa: F401
