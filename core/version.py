"""The release number."""

VERSION = "2.1.0"
