"""The pages of reference are what the code gives, and tell the truth."""

import functools
import os
import re
from pathlib import Path

import messages_facts
import pytest
from gstreamer import Gst, await_message, playing, typed_fields

ROOT = Path(__file__).resolve().parents[2]
GTYPES = {"string": "gchararray", "double": "gdouble", "int": "gint", "uint64": "guint64",
          "boolean": "gboolean", "fraction": "GstFraction"}


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def test_the_pages_are_up_to_date(run):
    folder = ROOT / "docs" if "THERMAL_UPDATE_DOCS" in os.environ else run.folder
    run("/usr/bin/python3", ROOT / "scripts/reference.py", folder)
    for name in ("elements.md", "library.md", "tool.md"):
        assert page(name) == (folder / name).read_text("utf-8"), "Run THERMAL_UPDATE_DOCS=1 tests/run cli"


@pytest.mark.parametrize("name", ["thermalsrc", "thermalpalette", "thermalctl"])
def test_every_pad_and_property_is_there(name):
    element = Gst.ElementFactory.make(name)
    section = page("elements.md").split(f"\n## {name}\n")[1].split("\n## ")[0]
    names = [spec.name for spec in element.list_properties() if spec.owner_type.name.startswith("GstThermal")]
    names += [template.name_template for template in element.get_pad_template_list()]
    assert len(names) > 20 and [name for name in names if f"\n| `{name}` |" not in section] == []


def test_every_option_of_the_tool_is_there(run):
    commands = re.findall(r"^## ([a-z-]+)$", page("tool.md"), re.M)
    assert {"view", "measure", "record", "export", "probe", "do"} < set(commands)
    for command in commands:
        section = page("tool.md").split(f"\n## {command}\n")[1].split("\n## ")[0]
        for title in re.findall(r"\[o(ptions of [a-z ]+)\]", section):
            section += page("tool.md").split(f"\n## O{title}\n")[1].split("\n## ")[0]
        printed = run("thermal-tool", command, "--help").stdout
        assert set(re.findall(r"^\| `(--[a-z0-9-]+)", section, re.M)) | {"--help", "--json"} == set(
            re.findall(r"^  (?:-\w, )?(--[a-z0-9-]+)", printed, re.M)), command


def test_messages_have_the_documented_fields_and_no_others():
    tables = re.findall(r"### (?:Message|Structure) (\S+)([^#]*)", page("elements.md"))
    documented = {(title, f"{field} {GTYPES[kind]}")
                  for title, table in tables
                  for fields, kind in re.findall(r"^\| (`.*?`) \| (\w+) \|", table, re.M)
                  for field in re.findall(r"`(.*?)`", fields)}
    seen = {(fact.split()[0], fact.split(" has ")[1]) for fact in messages_facts.facts()}
    with playing("appsrc is-live=true caps=video/x-raw,format=GRAY16_LE,width=8,height=8 ! "
                 "thermalpalette post-messages=true ! fakesink async=false") as pipeline:
        status = await_message(pipeline, "thermal-status")
    seen |= {("thermal-status", field) for field in typed_fields(status)}
    seen |= {("stats", field) for field in typed_fields(Gst.ElementFactory.make("thermalsrc").props.stats)}
    assert seen == documented


def test_no_message_in_the_code_is_left_out():
    sources = "".join(path.read_text() for path in (ROOT / "plugins").rglob("*.cpp"))
    made = set(re.findall(r'gst_structure_new\(\s*"(thermal-[a-z-]+)"', sources))
    assert made - {"thermal-device", "thermal-stats"} == set(re.findall(r"### Message (\S+)",
                                                                        page("elements.md")))


def test_every_function_has_its_signatures(run, thermal):
    library = Path(os.environ["THERMAL_BUILD_DIR"]) / "gst/thermal/libgstthermal-1.0.so"
    symbols = re.findall(r" T (gst_\w+)", run("nm", "-D", "--defined-only", library).stdout)
    assert len(symbols) > 10 and [name for name in symbols if f" {name}(" not in page("library.md")] == []
    # The compiler refuses a declaration that differs from the header's.
    declarations = "".join(re.findall(r"```c\n(.*?)```", page("library.md"), re.S))
    uninstalled = os.environ | {"PKG_CONFIG_PATH": f"{library.parents[2]}/meson-uninstalled"}
    flags = run("pkg-config", "--cflags", "gstreamer-thermal-1.0", env=uninstalled).stdout.split()
    run("gcc", "-x", "c", "-fsyntax-only", *flags, "-",
        input="#include <gst/thermal/thermal.h>\n" + declarations)
    signatures = re.findall(r"^GstThermal\.(\S+)\((.*?)\) ->", page("library.md"), re.M)
    assert len(signatures) == len(symbols) - 2, "Python needs neither the type nor the free of a calibration."
    for name, parameters in signatures:
        actual = functools.reduce(getattr, name.split("."), thermal).__doc__.split(")")[0]
        assert re.findall(r"(\w+):", parameters) == re.findall(r"(\w+):", actual), name
