"""The reference of the elements.

Pads, properties and signals come from the plugin itself. The text comes from these comments in its source:

- "SECTION:element-NAME", with a paragraph "Pad NAME: ..." for each pad.
- "ELEMENT message NAME:" or "ELEMENT structure NAME:", with a line "@field: (type): ..." for each field.
- "ELEMENT signal NAME:". The signals of thermalctl have their text from `thermal-tool do --help`.
"""

import os
import re
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

TYPES = {"gchararray": "text", "gboolean": "boolean", "gint": "integer", "guint": "integer",
         "gint64": "integer", "guint64": "integer", "gdouble": "number", "GstFraction": "fraction",
         "GstStructure": "structure", "GstElement": "element"}
# A limit of this size stands for none.
HUGE = 2 ** 31 - 1


def table(head: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [head.split("|"), ["---"] * len(head.split("|")), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def comments_in(folder: Path) -> dict[str, list[str]]:
    """The paragraphs of each documentation comment, by its first line."""
    found = {}
    for path in sorted(folder.rglob("*.cpp")):
        for title, body in re.findall(r"^ */\*\*\n +\* (.*?):?\n(.*?)^ +\*/", path.read_text(), re.M | re.S):
            found[title] = re.sub(r"^ +\* ?", "", body, flags=re.M).strip().split("\n\n")
    return found


def one_line(text: str) -> str:
    return " ".join(text.split())


def introduction(paragraphs: list[str]) -> Iterator[str]:
    for text in paragraphs:
        if text.startswith("|["):
            yield "```" + text[2:-2] + "```"
        elif not text.startswith("Pad "):
            yield one_line(text)


def pad_row(template: Gst.PadTemplate, paragraphs: list[str]) -> list[str]:
    name = template.name_template
    text, = (text.partition(": ")[2] for text in paragraphs if text.startswith(f"Pad {name}:"))
    formats = re.findall(r"format=\(string\)(\w+)", template.get_caps().copy().normalize().to_string())
    return [f"`{name}`", ", ".join(sorted(set(formats))) or "any", one_line(text)]


def entry_of(spec: GObject.ParamSpec, inspected: str) -> str:
    """What gst-inspect-1.0 prints of a property."""
    return re.split(r"^  \S", inspected.split(f"\n  {spec.name.ljust(20)}: ")[1], flags=re.M)[0]


def type_of(spec: GObject.ParamSpec) -> str:
    name = TYPES.get(spec.value_type.name, "flags" if spec.value_type.is_a(GObject.TYPE_FLAGS) else "choice")
    if hasattr(spec, "minimum") and abs(spec.minimum) < HUGE:
        name += f", from {spec.minimum:.10g}" + (f" to {spec.maximum:.10g}" if spec.maximum < HUGE else "")
    return name if int(spec.flags) & int(GObject.ParamFlags.WRITABLE) else name + ", read only"


def default_of(entry: str) -> str:
    found = re.search(r'Default: +(?:\w+, )?"?([^"\s]*)', entry)
    if not found:
        return ""
    is_unset = found[1] in ("null", "", "(none)") or found[1].lstrip("-") == "1000000"
    return "unset" if is_unset else f"`{found[1]}`"


def properties(element: Gst.Element, name: str) -> Iterator[str]:
    inspected = subprocess.check_output(["gst-inspect-1.0", "--no-colors", name], encoding="utf-8",
                                        env=os.environ | {"LC_ALL": "C.UTF-8"})
    rows = []
    for spec in sorted(element.list_properties(), key=lambda spec: str(spec.name)):
        if spec.owner_type != element.__gtype__:
            continue
        entry = entry_of(spec, inspected)
        # A camera's setting has no default, and commands.md has its values.
        text, is_setting, _ = spec.blurb.partition(". It is sent only if you set it")
        if is_setting:
            text += ". [Its values depend on the model](commands.md#settings)"
        else:
            text += "".join(f"<br>`{nick}`" + ("" if about == nick else f": {about}")
                            for nick, about in re.findall(r"^ +\([\w-]+\): (\S+) +- (.*)", entry, re.M))
        kind = type_of(spec).partition(",")[0] if is_setting else type_of(spec)
        rows.append([f"`{spec.name}`", kind, "not sent" if is_setting else default_of(entry), text])
    yield f"### Properties of {name}"
    yield table("Property|Type|Default|Meaning", rows)


def signals(element: Gst.Element, name: str, comments: dict[str, list[str]]) -> Iterator[str]:
    actions = subprocess.check_output(["thermal-tool", "do", "--help"], encoding="utf-8")
    meanings = dict(re.findall(r"^  ([a-z-]+): (.*)", actions, re.M))
    meanings |= {title.split()[-1]: one_line(text[0])
                 for title, text in comments.items() if " signal " in title}
    rows = [[f"`{signal}`", ", ".join(TYPES[kind.name] for kind in GObject.signal_query(signal, element)
                                      .param_types), meanings[signal]]
            for signal in GObject.signal_list_names(element)]
    if rows:
        yield f"### Signals of {name}"
        yield table("Signal|Argument|Meaning", rows)
    if name == "thermalctl":
        yield "[The arguments depend on the model](commands.md#actions)."


def structures(comments: dict[str, list[str]], name: str) -> Iterator[str]:
    for title, (fields, *text) in comments.items():
        if found := re.fullmatch(rf"{name} (message|structure) (\S+)", title):
            yield f"### {found[1].capitalize()} {found[2]}"
            yield from map(one_line, text)
            rows = re.findall(r"^(@.*?): \((\w+)\): (.*?)(?=^@|\Z)", fields, re.M | re.S)
            yield table("Field|Type|Meaning", ([re.sub(r"@([\w-]+)", r"`\1`", names), kind, one_line(about)]
                                               for names, kind, about in rows))


def page(sources: Path) -> Iterator[str]:
    Gst.init(None)
    comments = comments_in(sources)
    yield "# Reference of the elements"
    for name in ("thermalsrc", "thermalpalette", "thermalctl"):
        element = Gst.ElementFactory.make(name)
        section = comments[f"SECTION:element-{name}"]
        templates = sorted(element.get_pad_template_list(), key=lambda pad: str(pad.name_template))
        yield f"## {name}"
        yield from introduction(section)
        yield table("Pad|Formats|Carries", (pad_row(template, section) for template in templates))
        yield from properties(element, name)
        yield from signals(element, name, comments)
        yield from structures(comments, name)
    yield "## thermaldeviceprovider"
    yield from introduction(comments["SECTION:provider-thermaldeviceprovider"])
