"""``python -m skewd`` is the ``skewd`` command."""

from skewd.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
