"""`python -m hcrkit` is the same as `hcrkit`."""

import sys

from hcrkit.cli import main

sys.exit(main())
