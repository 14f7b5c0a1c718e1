"""`python -m radier`."""

import sys

from radier.cli import main

if __name__ == "__main__":
    sys.exit(main())
