"""`python -m mifflin` is the `mifflin` command."""

from mifflin.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
