"""What the pinned settings files and preset hold. Run with a folder, it makes them there."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from gstreamer import Gst

MODEL = "hm-tm5x"
SETTINGS = {"brightness": "70", "contrast": "9", "palette": "rainbow", "mirror": "horizontal"}
PRESET = "Switchgear"
PROPERTIES = {
    "palette": "rainbow", "invert": "true", "agc": "manual", "range-min": "-5.25", "range-max": "104.5",
    "unit": "fahrenheit", "emissivity": "0.95", "magnify": "2", "overlay": "scale+max",
    "interval": "250000000", "agc-region": "1,2,8,6", "dead-pixels": "3,4;5,6",
    "isotherms": "hot,min=60,color=0xffff0000",
    "regions": '"Küche; links",x=1,y=2,width=4,height=3,above=80,duration=1.5;frame,below=5'}


def configured_palette():
    element = Gst.ElementFactory.make("thermalpalette")
    for name, text in PROPERTIES.items():
        Gst.util_set_object_arg(element, name, text)
    return element


def save_preset(folder):
    assert configured_palette().save_preset(PRESET)
    shutil.copy(Path(os.environ["XDG_DATA_HOME"]) / "gstreamer-1.0/presets/GstThermalPalette.prs", folder)


def save_settings(folder):
    with tempfile.TemporaryDirectory() as scratch, subprocess.Popen(
            ["thermal-tool", "simulate", "--json", f"--model={MODEL}", "--video=video"],
            cwd=scratch, stdout=subprocess.PIPE) as simulator:
        try:
            module = ["--device", json.loads(simulator.stdout.readline())["port"], "--model", MODEL]
            subprocess.run(["thermal-tool", "set", *module, *map("=".join, SETTINGS.items())], check=True)
            for name, options in {"settings.txt": [], "settings.json": ["--json"]}.items():
                printed = subprocess.check_output(["thermal-tool", "get", *module, *options])
                (folder / name).write_bytes(printed)
        finally:
            simulator.terminate()


if __name__ == "__main__":
    save_preset(Path(sys.argv[1]))
    save_settings(Path(sys.argv[1]))
