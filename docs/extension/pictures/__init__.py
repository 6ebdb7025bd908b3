"""The pictures of the site, each drawn from runs of the package.

Start at `figures`, which lists the figures that a page can name in ``{plot}``. `drawing` has the
shared style, and turns a panel into SVG. `walkthrough` records the runs of the walk-through.
"""
