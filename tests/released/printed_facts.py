"""The fields of thermal-tool's JSON, and the columns of its CSV."""

import json
import tempfile
from pathlib import Path
from subprocess import run

import numpy

JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "list",
              type(None): "null"}
RAW = "raw --format y16 --sync external --width 16 --height 12 --temperature-scale 0.1 --framerate 1"
LIMIT = "--regions frame,above=80"
MODULE = "--device sim --model hm-tm5x --command-interval 1"
COMMANDS = {
    "measure": [f"sim --seconds 0.1 {LIMIT}", f"{RAW} {LIMIT}", "absent"],
    "record": ["sim r.mkv --seconds 0.1"],
    "export": ["r.mkv %d.tiff"],
    "probe": ["sim", "r.mkv", RAW.split(" --temperature")[0]],
    "info": [MODULE], "get": [MODULE], "set": [f"{MODULE} brightness=70"], "do": [f"{MODULE} ffc"]}


def facts():
    with tempfile.TemporaryDirectory() as folder:
        def printed(words):
            return run(["thermal-tool", *words.split()], cwd=folder, capture_output=True, text=True).stdout

        # A scene that freezes for 6 s, so that a status is printed too.
        scenes = numpy.random.default_rng(1).integers(2900, 3000, (2, 12, 16), "<u2")
        scenes[[0] * 7 + [1]].tofile(Path(folder) / "raw")
        for command, cases in COMMANDS.items():
            for case in cases:
                for line in map(json.loads, printed(f"{command} {case} --json").splitlines()):
                    kind = f"{command} {case.split()[0]}: {line.get('type', 'object')}"
                    # A null may become a value, as when a time becomes known.
                    yield from (f"{kind} has {name}" for name in line)
                    yield from (f"{kind} has {name} as {JSON_TYPES[type(value)]}"
                                for name, value in line.items() if value is not None)
        for heading in printed(f"measure {RAW} --csv").splitlines()[:1]:
            yield from (f"CSV column {number} is {name}" for number, name in enumerate(heading.split(","), 1))
