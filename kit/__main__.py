"""`python -m mockpit.kit` is the `mockpit` command."""

import sys

from mockpit.kit.cli import main

sys.exit(main())
