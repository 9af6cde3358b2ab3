"""What a receiver or a wire does to a module's bytes, and the settings that undo it."""

import json
import random

import gst_thermal
import numpy
import pytest
from gstreamer import PATIENCE, Gst, playing, pull
from recordings import words_of


def reference_words(reference, name, shape):
    return numpy.fromfile(reference / f"streams/{name}.gray16le", "<u2").reshape(shape)


def crossed(clocks, lines):
    """The module's line n arrives on lines[n]."""
    return sum((clocks >> line & 1) << arrives for line, arrives in enumerate(lines)).astype(clocks.dtype)


def temperatures(properties):
    return playing(f"thermalsrc name=t {properties} t.temperature ! appsink name=out sync=false")


def test_data_lines_repairs_two_swapped_lines(run, reference):
    path = reference / "cases/wiring/c256-D1-D2-swapped.bin"
    found = json.loads(run("thermal-tool", "probe", "--json", path, "--model", "c256", "--data-lines",
                           "0, 2, 1, 3, 4, 5, 6, 7").stdout)
    assert found["first-frame"] == "25.85 to 49.25 C" and "warning" not in found
    run("sh", "-c", found["pipeline"].replace("autovideosink", "fakesink"))
    with temperatures(f"location={path} model=c256 data-lines=0,2,1,3,4,5,6,7") as pipeline:
        assert (words_of(pull(pipeline)) == reference_words(reference, "c256", (192, 256))).all()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("camera, count", [("c256 format=cds3", 8), ("c256 format=cds2", 14),
                                           ("f384 format=cds2", 16)])
def test_any_order_of_the_lines_is_undone_and_the_simulator_plays_it(run, tmp_path, camera, count, seed):
    lines = random.Random(seed).sample(range(8 if count == 8 else 16), count)
    settings = dict(word.split("=") for word in f"model={camera}".split())
    settings |= {"sync": ["embedded", "external"][seed % 2]}
    options = [f"--{name}={value}" for name, value in settings.items()]
    run("thermal-tool", "simulate", *options, "--frames=3", "--video=straight")
    wanted = [frame.celsius for frame in gst_thermal.open(tmp_path / "straight", **settings)]

    received = crossed(numpy.fromfile(tmp_path / "straight", "u1" if count == 8 else "<u2"), lines)
    text = ",".join(map(str, lines))
    run("thermal-tool", "simulate", *options, "--frames=3", "--video=played", f"--data-lines={text}")
    assert (tmp_path / "played").read_bytes() == received.tobytes()
    swaps = seed >= 2
    (received.view("<u2").byteswap() if swaps else received).tofile(tmp_path / "crossed")
    frames = gst_thermal.open(tmp_path / "crossed", **settings, data_lines=text, byte_swap=swaps)
    numpy.testing.assert_array_equal([frame.celsius for frame in frames], wanted)
    assert len(wanted) == 3


@pytest.mark.parametrize("options, cause", [
    ("--data-lines 0,1,2", "8, 14 or 16 numbers, and has 3"), ("--data-lines 0,1,2,3,4,5,6,6", "6 twice"),
    ("--data-lines 1,2,3,4,5,6,7,8", "'8', which is no line from 0 to 7"),
    ("--data-lines 0,D1,2,3,4,5,6,7", "'D1'"), ("--data-lines 0,1,2,3,4,5,6,7 --model f640", "has 16"),
    ("--data-lines 0,1,2,3,4,5,6,7 --bit-shift 2", "Remove bit-shift"),
    ("--header-bytes 8 --format y16", "Set width and height"),
    ("--header-bytes 8 --sync embedded", "without sync codes")])
def test_a_setting_that_cannot_be_right_is_refused(run, options, cause):
    assert cause in run("thermal-tool", "measure", "sim", *options.split(), status=1).stderr


@pytest.mark.parametrize("header, trailer, width, height", [(136, 0, 96, 96), (4640, 98304, 256, 192)])
@pytest.mark.parametrize("way", ["file", "source"])
def test_a_header_is_skipped_and_goes_into_the_meta(thermal, reference, header, trailer, width, height, way):
    path = reference / f"cases/header{header}_{width}x{height}.bin"
    size = header + 2 * width * height + trailer
    source = {"file": f"location={path}",
              "source": f'source="filesrc location={path} ! rawvideoparse format=yuy2 width=4 '
                        f'height={size // 8}"'}[way]
    with temperatures(f"{source} format=y16 width={width} height={height} header-bytes={header} "
                      f"trailer-bytes={trailer} temperature-scale=0.015625 temperature-offset=223.15"
                      ) as pipeline:
        for start in range(0, path.stat().st_size, size):
            sample = pull(pipeline)
            _, celsius = thermal.sample_get_celsius(sample, None, width // 2, height // 3)
            assert celsius == pytest.approx(60, abs=0.005)
            extra = thermal.buffer_get_thermal_meta(sample.get_buffer()).extra.get_data()
            assert extra + words_of(sample).tobytes() == path.read_bytes()[start:start + size - trailer]
        kinds = Gst.MessageType.WARNING | Gst.MessageType.EOS
        assert pipeline.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, kinds).type == Gst.MessageType.EOS


@pytest.mark.filterwarnings("error")
def test_the_simulator_sends_a_header():
    with gst_thermal.open("sim", model="c256", header_bytes=7, trailer_bytes=2) as frames:
        assert next(frames).celsius.max() == pytest.approx(85, abs=0.4)


@pytest.mark.parametrize("name", ["nv16", "nv61"])
@pytest.mark.parametrize("padding, swaps", [(0, False), (40, False), (0, True)])
def test_planes_from_a_source_are_exact(reference, tmp_path, name, padding, swaps):
    pairs = numpy.fromfile(reference / "streams/c256_mipi.bin", "u1", 192 * 1024).reshape(192, 512, 2)
    chroma, luma = (pairs[:, :, 1], pairs[:, :, 0]) if swaps else (pairs[:, :, 0], pairs[:, :, 1])
    if name == "nv61":
        chroma = chroma.reshape(192, 256, 2)[:, :, ::-1].reshape(192, 512)
    numpy.pad([luma, chroma], [(0, 0), (0, 0), (0, padding)]).tofile(tmp_path / "planes")
    stride = 512 + padding
    with temperatures(f'source="filesrc location={tmp_path}/planes ! rawvideoparse format={name} width=512 '
                      f'height=192 plane-strides=<{stride},{stride}> plane-offsets=<0,{192 * stride}> '
                      f'frame-size={384 * stride}" model=c256 byte-swap={swaps}') as pipeline:
        assert (words_of(pull(pipeline)) == reference_words(reference, "c256", (192, 256))).all()
