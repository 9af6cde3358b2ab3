"""What the checks of boards/ share. tests/boards/check-sources fetches the kernels that they use."""

import os
import re
import subprocess
from pathlib import Path

import libfdt

ROOT = Path(__file__).resolve().parents[3]
BOARDS = ROOT / "boards"
BUILD = ROOT / "build-boards"
KERNEL = BUILD / "kernels/6.12"
KERNEL_SOURCE = BUILD / "source"


def run(*words, status=0, **options):
    """Checks a command's exit status, and returns all that it printed."""
    result = subprocess.run([str(word) for word in words], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True, errors="replace", timeout=300, **options)
    assert result.returncode == status, result.stdout
    return result.stdout


def stand_ins(folder, **scripts):
    """Makes shell scripts that take the place of programs, and gives an environment that finds them first."""
    folder.mkdir(exist_ok=True)
    for name, script in scripts.items():
        path = folder / name.replace("_", "-")
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
    return os.environ | {"PATH": f"{folder}:{os.environ['PATH']}"}


def rows(table):
    return [line.split() for line in (BOARDS / table).read_text().splitlines() if re.match(r"\w", line)]


def kernel_codes():
    """The kernel's bus codes, by their names without MEDIA_BUS_FMT_."""
    header = (KERNEL_SOURCE / "include/uapi/linux/media-bus-format.h").read_text()
    return {name: int(code, 16) for name, code in re.findall(r"MEDIA_BUS_FMT_(\w+)\s+(0x\w+)", header)}


def compile_tree(source, path):
    run("dtc", "-q", "-@", "-o", path, input=source)
    return path


class Tree:
    """A compiled device tree. `nodes` has the properties of each path."""

    def __init__(self, path):
        self.path = path
        self.nodes = {}
        self._read(libfdt.Fdt(path.read_bytes()), 0, "")

    def _read(self, fdt, node, path):
        properties = self.nodes[path or "/"] = {}
        offset = fdt.first_property_offset(node, libfdt.QUIET_NOTFOUND)
        while offset >= 0:
            found = fdt.get_property_by_offset(offset)
            properties[found.name] = bytes(found)
            offset = fdt.next_property_offset(offset, libfdt.QUIET_NOTFOUND)
        child = fdt.first_subnode(node, libfdt.QUIET_NOTFOUND)
        while child >= 0:
            self._read(fdt, child, f"{path}/{fdt.get_name(child)}")
            child = fdt.next_subnode(child, libfdt.QUIET_NOTFOUND)

    def numbers(self, path, name, size=4):
        data = self.nodes[path][name]
        return [int.from_bytes(data[at:at + size], "big") for at in range(0, len(data), size)]

    def text(self, path, name):
        return self.nodes[path][name].rstrip(b"\0").decode()

    def only(self, name, value):
        (path,) = [path for path, properties in self.nodes.items() if properties.get(name) == value]
        return path

    def target(self, path, name):
        return self.only("phandle", self.nodes[path][name][:4])

    def source(self):
        return self.only("compatible", b"gst-thermal,source\0")

    def enabled(self, path):
        return all(properties.get("status", b"okay\0") == b"okay\0"
                   for above, properties in self.nodes.items() if f"{path}/".startswith(f"{above}/"))
