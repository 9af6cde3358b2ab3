"""Write elements.md, library.md and tool.md in docs, from what is built, and from its comments.

Usage: meson devenv -C build /usr/bin/python3 ../scripts/reference.py [FOLDER]
"""

import sys
from pathlib import Path

import reference_elements
import reference_library
import reference_tool

NOTICE = "<!-- Made from the code by scripts/reference.py. -->"


def main() -> None:
    root = Path(__file__).resolve().parents[1]
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else root / "docs"
    for name, (title, *blocks) in {"elements.md": reference_elements.page(root / "plugins"),
                                   "library.md": reference_library.page(),
                                   "tool.md": reference_tool.page()}.items():
        (folder / name).write_text("\n\n".join([title, NOTICE, *filter(None, blocks)]) + "\n", "utf-8")


if __name__ == "__main__":
    main()
