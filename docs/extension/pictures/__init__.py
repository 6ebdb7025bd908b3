"""The pictures of the site, each drawn from runs of the package."""
