"""The files that ship with the program: the icon, the example lines and the guide."""

from pathlib import Path


def path(name: str) -> Path:
    """Where `name`, such as "guide/guide.md", is: in a checkout, an installation or a bundle."""
    return Path(__file__).absolute().parent / name
