"""Keeps a released import path working. The code is in `mifflin.listing.reading`."""

from mifflin.listing.reading import TEXT, Reading

__all__ = ["TEXT", "Reading"]
