"""The reference of thermal-tool, from what --help prints."""

import os
import re
import subprocess
from collections.abc import Iterator

from reference_elements import one_line, table

Option = tuple[str, str]
# What these commands have in common is listed once. A group leaves out what an earlier one has.
SHARED = {"Options of a layout": ["probe", "view", "measure", "record", "export"],
          "Options of an input": ["view", "measure", "record", "export"],
          "Options of a port": ["info", "get", "set", "do"]}


def help_of(*command: str) -> str:
    return subprocess.check_output(["thermal-tool", *command, "--help"], encoding="utf-8",
                                   env=os.environ | {"LC_ALL": "C.UTF-8"})


def options_in(text: str) -> list[Option]:
    return re.findall(r"^  (?:-\w, )?(--(?!help|json)\S+) +(.*)", text, re.M)


def table_of(options: list[Option]) -> str:
    return table("Option|Meaning", ([f"`{name}`", meaning] for name, meaning in options)) if options else ""


def page() -> Iterator[str]:
    helps = {name: help_of(name) for name in re.findall(r"^  ([a-z-]+)  ", help_of(), re.M)}
    options = {name: options_in(text) for name, text in helps.items()}
    yield "# Reference of thermal-tool"
    yield "Each command has `--help` and `--json`. You can write `--width 256` also as `width=256`."
    yield re.findall(r"^INPUT is.*", helps["view"], re.M)[0]
    shared = {title: [option for option in options[names[0]]
                      if all(option in options[name] for name in names)]
              for title, names in SHARED.items()}
    for name, text in helps.items():
        usage, summary = text.split("\n\n")[:2]
        titles = [title for title, names in SHARED.items() if name in names]
        links = " and ".join(f"[{title.lower()}](#{title.lower().replace(' ', '-')})" for title in titles)
        yield f"## {name}"
        yield f"`{usage.splitlines()[1].strip()}`"
        yield one_line(summary).rstrip(".") + "." + (f" It also takes the {links}." if links else "")
        yield table_of([option for option in options[name]
                        if not any(option in shared[one] for one in titles)])
    listed: list[Option] = []
    for title, common in shared.items():
        yield f"## {title}"
        yield table_of([option for option in common if option not in listed])
        listed += common
