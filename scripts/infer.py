#!/usr/bin/env python
"""The inference script. `python scripts/infer.py ...` is `delineate analyze ...`."""

import sys

from delineate.cli import main

if __name__ == "__main__":
    main(["analyze", *sys.argv[1:]])
