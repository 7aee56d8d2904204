"""The version. A wheel gets this file anew, with that of its release."""

__version__ = "0.1.0"
