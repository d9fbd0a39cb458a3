"""Let ``python -m lsa`` stand for the ``lsa`` command."""

from lsa.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
