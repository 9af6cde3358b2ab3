"""Prints the public interface of a build, one fact a line, so that an addition changes no line.

Usage: interface.py [elements|messages|library|tool|printed]...

The plugin and thermal-tool are those that the environment finds, and the library is in THERMAL_BUILD_DIR.
"""

import importlib
import sys

PARTS = ("elements", "messages", "library", "tool", "printed")

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        for fact in sorted(set(importlib.import_module(f"{part}_facts").facts())):
            print(f"{part}: {fact}")
