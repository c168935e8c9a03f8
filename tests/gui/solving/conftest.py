from tests.gui.desk import desk  # noqa: F401
