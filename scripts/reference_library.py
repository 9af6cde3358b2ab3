"""The reference of the library, from the GIR file that g-ir-scanner makes of its headers."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

PYTHON_TYPES = {"gboolean": "bool", "gdouble": "float", "gint": "int", "guint": "int", "guint16": "int",
                "filename": "str", "GType": "GObject.GType", "Calibration": "GstThermal.Calibration",
                "Meta": "GstThermal.Meta", "utf8": "str"}
INTRODUCTION = """In C and C++, write `#include <gst/thermal/thermal.h>`. The name for pkg-config is
`gstreamer-thermal-1.0`. Python and other languages get the namespace `GstThermal` 1.0 through GObject
introspection. [Embed in C++ or Python](embed.md) has examples."""


def read_gir() -> Element:
    """The namespace, with plain names for all tags and attributes: c:type becomes c-type."""
    folders = os.environ["GI_TYPELIB_PATH"].split(":")
    path = next(path for folder in folders for path in Path(folder).glob("GstThermal-1.0.gir"))
    text = re.sub(r'xmlns\S*="[^"]*"', "", path.read_text("utf-8"))
    return ElementTree.fromstring(re.sub(r"\b(c|glib|xml|doc):(?=\w)", r"\1-", text)).findall("namespace")[0]


def text_of(node: Element) -> str:
    text = re.sub(r"(?<!\w)[@#%](\w+)", r"`\1`", node.findtext("doc", ""))
    return re.sub(r"\n(?!\n|- ) *", " ", text).replace("\n ", "\n\n")


def parameters_of(function: Element) -> list[Element]:
    return function.findall("parameters/*")


def c_type(node: Element) -> str:
    return node.findall("type")[0].attrib["c-type"]


def c_signature(function: Element) -> str:
    parameters = [f"{c_type(node)} {node.attrib['name']}" for node in parameters_of(function)]
    parameters += ["GError** error"] if function.get("throws") else []
    result = c_type(function.findall("return-value")[0])
    return f"{result} {function.attrib['c-identifier']}({', '.join(parameters) or 'void'});"


def python_type(node: Element) -> str:
    name = node.findall("type")[0].attrib["name"]
    return PYTHON_TYPES.get(name, name) + (" | None" if node.get("nullable") else "")


def python_signature(function: Element, owner: str) -> str:
    """PyGObject returns the out parameters, after the function's own result."""
    inputs, results = [], [python_type(function.findall("return-value")[0])]
    for node in parameters_of(function):
        if node.get("direction") == "out":
            results.append(python_type(node))
        else:
            is_self = node.tag == "instance-parameter"
            inputs.append("self" if is_self else f"{node.attrib['name']}: {python_type(node)}")
    results = [name for name in results if name != "none"]
    result = results[0] if len(results) == 1 else f"tuple[{', '.join(results)}]"
    raises = "  # Raises GLib.Error on failure." if function.get("throws") else ""
    return f"{owner}.{function.attrib['name']}({', '.join(inputs)}) -> {result}{raises}"


def describe_function(function: Element, owner: str) -> Iterator[str]:
    yield f"### {function.attrib['c-identifier']}"
    yield f"```c\n{c_signature(function)}\n```"
    is_bound = function.get("introspectable") != "0"
    yield f"```python\n{python_signature(function, owner)}\n```" if is_bound else "Python does not need it."
    yield "\n".join(f"- `{node.attrib['name']}`: {text_of(node)}" for node in parameters_of(function))
    yield text_of(function)
    result = text_of(function.findall("return-value")[0])
    yield (f"Returns {result.rstrip('.')}. " if result else "") + f"Since {function.attrib['version']}."


def describe_record(record: Element) -> Iterator[str]:
    yield f"### {record.attrib['c-type']}"
    yield f"{text_of(record)} In Python it is `GstThermal.{record.attrib['name']}`."
    yield "\n".join(f"- `{c_type(field)} {field.attrib['name']}`: {text_of(field)}"
                    for field in record.findall("field"))


def page() -> Iterator[str]:
    namespace = read_gir()
    yield "# Reference of the library"
    yield INTRODUCTION
    yield "## Types"
    for record in namespace.findall("record"):
        yield from describe_record(record)
        if function := record.get("glib-get-type"):
            yield f"`GType {function}(void)` gives its boxed type, which is `__gtype__` in Python."
    yield "## Functions"
    functions = [(node, "GstThermal") for node in namespace.findall("function") if not node.get("moved-to")]
    functions += [(node, f"GstThermal.{record.attrib['name']}") for record in namespace.findall("record")
                  for node in record if node.tag in ("constructor", "method", "function")]
    for node, owner in sorted(functions, key=lambda pair: pair[0].attrib["c-identifier"]):
        yield from describe_function(node, owner)
    yield "## Macros"
    yield "\n".join(f"- `{node.attrib['c-type']}`, in Python `GstThermal.{node.attrib['name']}`: "
                    f"{text_of(node)}" for node in namespace.findall("constant"))
    for node in namespace.findall("function-macro"):
        names = ", ".join(parameter.attrib["name"] for parameter in parameters_of(node))
        yield f"`{node.attrib['c-identifier']}({names})`: {text_of(node)} Since {node.attrib['version']}."
