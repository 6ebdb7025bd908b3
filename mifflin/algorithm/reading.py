"""A second import path for `mifflin.listing.reading`, on which users' programs rely."""

from mifflin.listing.reading import TEXT, Reading

__all__ = ["TEXT", "Reading"]
