"""Each overlay, applied to its board's tree."""

import re

import pytest
from support import BOARDS, KERNEL, Tree, compile_tree, kernel_codes, rows, run

# For each board: Debian's tree, and the devices that the frames pass.
DEBIAN = {
    "rpi4": ("broadcom/bcm2711-rpi-4-b", ["csi@7e801000"]),
    "imx8mp": ("freescale/imx8mp-evk", ["csi@32e40000", "isi@32e00000"]),
    "allwinner-a64": ("allwinner/sun50i-a64-pine64-plus", ["csi@1cb0000"]),
    "allwinner-h3": ("allwinner/sun50i-h5-orangepi-pc2", ["camera@1cb0000"]),
}
# Debian's trees for these boards have no receiver. A stand-in has a disabled node for each label of the
# vendor's tree: the devices that the frames pass, others that they need, and the rest.
VENDOR = {
    "rpi5": (["csi1"], [], ["csi0", "cam0_reg", "cam1_reg"]),
    "rk3588": (["csi2_dphy0", "mipi2_csi2", "rkcif_mipi_lvds2"], ["csi2_dphy0_hw", "rkcif", "rkcif_mmu"],
               ["i2c3"]),
    "rk356x": (["csi2_dphy1", "mipi_csi2", "rkcif_mipi_lvds"], ["csi2_dphy_hw", "rkcif", "rkcif_mmu"],
               ["csi2_dphy0", "i2c2"]),
}
ALL_BOARDS = [row[0] for row in rows("boards.txt")]
BUS_PROPERTIES = ["data-lanes", "clock-noncontinuous", "bus-width", "pclk-sample",
                  "hsync-active", "vsync-active"]


@pytest.fixture
def make(tmp_path):
    def make_overlay(board, *parameters, name="overlay.dtbo"):
        printed = run(BOARDS / "make-overlay", "-o", tmp_path / name, board, *parameters)
        assert printed.count("\n") == 1, printed
        return tmp_path / name
    return make_overlay


@pytest.fixture
def apply(make, tmp_path):
    def apply_overlay(board, *parameters):
        if board in DEBIAN:
            base = KERNEL / f"dtbs/{DEBIAN[board][0]}.dtb"
        else:
            labels = sum(VENDOR[board], [])
            nodes = "".join(f'{label}: {label} {{ status = "disabled"; }};' for label in labels)
            base = compile_tree(f"/dts-v1/; / {{ {nodes} }};", tmp_path / "base.dtb")
        run("fdtoverlay", "-i", base, "-o", tmp_path / "merged.dtb", make(board, *parameters))
        return Tree(tmp_path / "merged.dtb")
    return apply_overlay


def path_of_frames(tree):
    """The devices after the source. Each is enabled, and each link is made from both ends."""
    devices = []
    assert tree.enabled(tree.source())
    outputs = [f"{tree.source()}/port/endpoint"]
    while outputs:
        (output,) = outputs
        entry = tree.target(output, "remote-endpoint")
        assert tree.target(entry, "remote-endpoint") == output
        device = re.split("/ports?[/@]", entry)[0]
        assert tree.enabled(device)
        devices.append(device.rsplit("/", 1)[1])
        if "/isi@" in device:  # Its port 1 is a second input.
            break
        outputs = [path for path in tree.nodes if path.startswith(f"{device}/ports/port@1/")]
    return devices


def bus_at(tree, endpoint):
    return {name: tree.numbers(endpoint, name) for name in BUS_PROPERTIES if name in tree.nodes[endpoint]}


def declared(tree):
    source = tree.source()
    endpoint = f"{source}/port/endpoint"
    bus = bus_at(tree, endpoint)
    assert bus == bus_at(tree, tree.target(endpoint, "remote-endpoint"))
    if "link-frequencies" in tree.nodes[endpoint]:
        bus["link-frequencies"] = tree.numbers(endpoint, "link-frequencies", size=8)
    numbers = {name: tree.numbers(source, name) for name in ("width", "height", "bus-code", "frame-rate")}
    return numbers | bus | {"field": tree.text(source, "field")}


# From sections 4.4 and 4.5 of the C256's manual.
C256 = {"height": [192], "frame-rate": [25, 1], "field": "none"}
C256_MIPI = C256 | {"width": [1024], "bus-code": [0x3014], "data-lanes": [1, 2], "clock-noncontinuous": [],
                    "link-frequencies": [218_000_000]}
C256_CDS3 = C256 | {"width": [1024 // 2], "bus-code": [0x2006], "bus-width": [8], "pclk-sample": [1],
                    "link-frequencies": [9_375_000]}


@pytest.mark.parametrize("board", ALL_BOARDS)
def test_an_overlay_leads_a_c256_to_the_receiver_and_obeys_the_binding(apply, board):
    tree = apply(board)
    assert path_of_frames(tree) == (DEBIAN[board][1] if board in DEBIAN else VENDOR[board][0])
    assert declared(tree) == (C256_CDS3 if board.startswith("allwinner") else C256_MIPI)
    assert run("dt-validate", "-s", BOARDS / "bindings", "-l", "gst-thermal", tree.path) == ""


@pytest.mark.parametrize("board", VENDOR)
def test_an_overlay_enables_what_the_path_needs_and_nothing_else(apply, board):
    tree = apply(board)
    passed, needed, rest = VENDOR[board]
    assert [label for label in passed + needed + rest if tree.enabled(f"/{label}")] == passed + needed


@pytest.mark.parametrize("board, parameters, receiver, supply", [
    ("rpi4", [], "csi@7e801000", "/regulator-cam1"),
    ("rpi5", [], "csi1", "/cam1_reg"),
    ("rpi5", ["connector=0"], "csi0", "/cam0_reg"),
])
def test_a_pi_powers_the_connector_that_it_captures_from(apply, board, parameters, receiver, supply):
    tree = apply(board, *parameters)
    assert path_of_frames(tree) == [receiver]
    assert tree.target(tree.source(), "vdd-supply") == supply


def test_the_second_connector_of_an_imx8mp(apply):
    assert path_of_frames(apply("imx8mp", "connector=1")) == ["csi@32e50000", "isi@32e00000"]


def test_the_source_may_sit_on_an_i2c_bus(apply):
    tree = apply("rk3588", "i2c=3")
    assert tree.source() == "/i2c3/thermal-camera@3c"
    assert path_of_frames(tree) == VENDOR["rk3588"][0]


def test_each_parameter_of_the_pis_firmware_names_a_property_of_its_size(make):
    tree = Tree(make("rpi4"))
    targets = {}
    for name in tree.nodes["/__overrides__"]:
        target, kind = re.fullmatch(rb"(.+)([:#])0\0", tree.nodes["/__overrides__"][name][4:]).groups()
        node = tree.target("/__overrides__", name)
        targets[name] = tree.numbers(node, target.decode(), 8 if kind == b"#" else 4)[0]
    assert targets == {"width": 1024, "height": 192, "bus-code": 0x3014, "frame-rate": 25,
                       "link-frequency": 218_000_000}


@pytest.mark.parametrize("row", [row for row in rows("modes.txt") if row[2] in ("mipi", "8")],
                         ids=lambda row: f"{row[0]}-{row[1]}")
def test_an_overlay_has_the_values_of_its_row(make, row):
    model, name, bus, sync, code, width, height, field, rate, clock = row
    board, *more = ["rpi5", "link-frequency=400000000"] if bus == "mipi" else ["allwinner-a64"]
    found = declared(Tree(make(board, f"model={model}", f"format={name}", *more)))
    assert found["width"] + found["height"] == [int(width), int(height)]
    assert found["bus-code"] == [kernel_codes()[code]]
    assert found["frame-rate"] == [int(part) for part in f"{rate}/1".split("/")[:2]]
    assert found["field"] == field
    assert ("hsync-active" in found) == ("vsync-active" in found) == (sync == "lines")
    clock = "400000000" if more else clock
    assert found.get("link-frequencies") == (None if clock == "-" else [int(clock)])


@pytest.mark.parametrize("board, parameters, changes", [
    ("rpi5", "bus-code=UYVY8_1X16", {"bus-code": [0x200f], "width": [512]}),
    ("rpi5", "bus-code=0x200F width=640 height=480", {"bus-code": [0x200f], "width": [640], "height": [480]}),
    ("rpi5", "lanes=4 continuous-clock=1", {"data-lanes": [1, 2, 3, 4], "clock-noncontinuous": None}),
    ("rpi5", "field=alternate frame-rate=30000/1001", {"field": "alternate", "frame-rate": [30000, 1001]}),
    ("allwinner-h3", "sync=lines bus-code=SBGGR8_1X8 vsync-active=0 pclk-sample=0",
     {"bus-code": [0x3001], "width": [1024], "hsync-active": [1], "vsync-active": [0], "pclk-sample": [0]}),
])
def test_parameters_replace_the_rows_values(make, board, parameters, changes):
    wanted = (C256_MIPI if board == "rpi5" else C256_CDS3) | changes
    found = declared(Tree(make(board, *parameters.split())))
    assert found == {name: value for name, value in wanted.items() if value is not None}


@pytest.mark.parametrize("board", ALL_BOARDS)
def test_the_plain_source_compiles_by_itself_to_the_same_overlay(make, tmp_path, board):
    plain = compile_tree(make(board, name="overlay.dts").read_text(), tmp_path / "plain.dtbo")
    assert plain.read_bytes() == make(board).read_bytes()


@pytest.mark.parametrize("words, advice", [
    ("", "Usage"),
    ("jetson", "Choose one of: rpi4, rpi5,"),
    ("rpi4 c256", "NAME=VALUE"),
    ("rpi4 model=tiny1", "Choose one of: c256, f384,"),
    ("rpi4 model=f640", "is for MIPI, which the f640 lacks"),
    ("rpi4 format=cds3", "Choose one of: mipi."),
    ("allwinner-a64 model=f640 format=cds2", "Choose one of: cds3, bt601,"),
    ("rpi4 model=micro3", "Add link-frequency=HZ"),
    ("rpi4 link-frequency=218", "Give the clock in Hz"),
    ("rpi4 i2c=1", "no parameter 'i2c'. It has: bus-code, connector,"),
    ("rpi4 width=0", "from 1 to 16384"),
    ("rpi4 height=16385", "from 1 to 16384"),
    ("rpi4 width=2*512", "from 1 to 16384"),
    ("rpi4 width=", "from 1 to 16384"),
    ("rpi4 bus-code=", "one that its receiver knows"),
    ("rpi4 frame-rate=25/0", "as 25 or 30000/1001"),
    ("rpi4 frame-rate=1001", "at most 1000"),
    ("rpi4 lanes=4", "Give 1 or 2"),
    ("rpi4 connector=2", "Give 0 or 1"),
    ("rpi4 field=top", "Give none, interlaced,"),
    ("rpi4 field=interlaced height=193", "an even height"),
    ("allwinner-a64 width=511", "an even width"),
    ("allwinner-a64 bus-code=Y8_1X8", "one that its receiver knows: SRGGB8_1X8,"),
    # Raspberry Pi's cfe_fmts.h pairs these codes with the packed Y10P and Y12P only.
    ("rpi5 bus-code=Y10_1X10", "Y8_1X8, Y14_1X14,"),
    ("rpi5 bus-code=0x2013", "Y8_1X8, Y14_1X14,"),
    ("rk3588 bus-code=UYVY8_1X16", "one that its receiver knows"),
])
def test_a_mistake_makes_no_overlay_and_gets_advice(tmp_path, words, advice):
    assert advice in run(BOARDS / "make-overlay", "-o", tmp_path / "overlay.dtbo", *words.split(), status=2)
    assert not list(tmp_path.iterdir())
