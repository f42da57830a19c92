"""`python -m qmedr_qiskit` is the `qmedr` command."""

import sys

from qmedr_qiskit.cli import main

sys.exit(main())
