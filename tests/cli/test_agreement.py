"""A pipeline, the C API, Python and the tool get the same inputs, and must agree on every frame."""

import itertools
import json
import re
from datetime import datetime

import gst_thermal
import numpy
import pytest
import readers
from gi.repository import GLib
from gstreamer import PATIENCE, Gst, playing
from recordings import NOON, RAW, noise, record_at, utc_of

WIDTH, HEIGHT = 64, 48
SIZE = {"width": WIDTH, "height": HEIGHT}
FILLER = numpy.full((HEIGHT, WIDTH), 0x8000, "<u2")


def scenes(count, per_kelvin):
    """A wall of 20 to 24 C, with noise. Frame n has a spot of (50 + n) C."""
    noise = numpy.random.default_rng(1).normal(0, 0.1, (count, HEIGHT, WIDTH))
    kelvin = 293.15 + 4 * numpy.sin(numpy.arange(WIDTH) * numpy.pi / WIDTH) ** 2 + noise
    kelvin[:, 20:24, 30:34] = (323.15 + numpy.arange(count))[:, None, None]
    return list((kelvin * per_kelvin).round().astype("<u2"))


def stacked(frames):
    return b"".join(numpy.full_like(words, 0x8060).tobytes() + words.tobytes() for words in frames)


def tiny1(capture, wanted, *warnings):
    return {"model": "tiny1", **SIZE}, capture, [words / 64 - 273.15 for words in wanted], warnings


def clean(_):
    return tiny1(stacked(scenes(5, 64)), scenes(5, 64))


def frozen(_):
    frames = scenes(1, 64) * 200
    return tiny1(stacked(frames), frames, "have not changed for 5 s")


def closed_shutter(_):
    """A module that closes its shutter by itself sends one word, here at its start and again later."""
    frames = scenes(4, 64)
    return tiny1(stacked([FILLER] * 2 + frames[:2] + [FILLER] * 3 + frames[2:]), frames)


def header_in_front(_):
    capture = bytes(8) + stacked(scenes(2, 64))
    shifted = numpy.frombuffer(capture[:-8], "<u2").reshape(2, 2, HEIGHT, WIDTH)[:, 1]
    return tiny1(capture, shifted, "ends 8 bytes into a frame")


def wrong_unit(_):
    return tiny1(stacked(scenes(2, 6.4)), scenes(2, 6.4), "cannot be right", "which no scene can")


def wrong_unit_later(_):
    frames = scenes(7, 64)
    frames[4] //= 10
    return tiny1(stacked(frames), frames, "which no scene can")


def picture_rows_later(_):
    frames = scenes(9, 64)
    frames[5][:3] = 0x8020 + numpy.arange(WIDTH)
    return tiny1(stacked(frames), frames, "top 3 rows hold a picture")


def damaged(run):
    run("thermal-tool", "simulate", "--model=c256", "--format=mipi", "--frames=5", "--video=plain")
    run("thermal-tool", "simulate", "--model=c256", "--format=cds3", "--frames=5", "--video=coded")
    words = numpy.fromfile(run.folder / "plain", "<u2").reshape(5, 192, 512)[:, :, 256:]
    whole = (run.folder / "coded").read_bytes()
    capture = whole[:len(whole) // 2] + whole[len(whole) // 2 + 7:]
    return {"model": "c256"}, capture, words[[0, 1, 3, 4]] / 10 - 273.15, ["Damaged frames were left out: 1"]


def play(description, thermal, folder, on_frame=lambda pipeline, samples: None):
    """Checks thermalpalette against the C API. Gives each frame, or None for none, and the warnings."""
    pipeline = Gst.parse_launch(f"{description} ! tee name=both ! queue ! appsink name=out sync=false "
                                "both. ! queue ! thermalpalette post-messages=true interval=0 ! fakesink")
    pipeline.set_state(Gst.State.PLAYING)
    samples = []
    while sample := pipeline.get_by_name("out").emit("try-pull-sample", PATIENCE * Gst.SECOND):
        samples.append(sample)
        on_frame(pipeline, samples)
    readings, warnings = [], []
    while (message := pipeline.get_bus().timed_pop(PATIENCE * Gst.SECOND)).type != Gst.MessageType.EOS:
        assert message.type != Gst.MessageType.ERROR, message.parse_error()
        if message.type == Gst.MessageType.WARNING:
            warnings.append(message.parse_warning()[0].message)
        elif message.has_name("thermal-measurement"):
            readings.append(message.get_structure().copy())
    pipeline.set_state(Gst.State.NULL)
    assert len(readings) == len(samples)

    frames = []
    for sample, reading in zip(samples, readings):
        found, hottest = thermal.sample_get_celsius(sample, None, reading.get_value("max-x"),
                                                    reading.get_value("max-y"))
        try:
            thermal.sample_save(sample, None, str(folder / "api.tiff"), Gst.Structure.from_string(
                "options,overwrite=true")[0])
            saved = readers.celsius(folder / "api.tiff")[0]
        except GLib.Error:
            saved = None
        assert found == (saved is not None)
        if found:
            assert [hottest, numpy.nanmax(saved)] == pytest.approx([reading.get_value("max")] * 2, abs=1e-3)
        else:
            assert reading.get_value("held")
        frames.append(saved)
    return frames, sorted(warnings)


def export(run, *arguments):
    result = run("thermal-tool", "export", "--json", *arguments, "out/%03d.tiff")
    frames = [readers.celsius(path)[0] for path in sorted((run.folder / "out").iterdir())]
    return frames, re.findall(r"thermal-tool: (.*)", result.stderr)


@pytest.mark.parametrize("case", [clean, damaged, frozen, closed_shutter, header_in_front, wrong_unit,
                                  wrong_unit_later, picture_rows_later])
def test_a_capture(run, thermal, case):
    settings, capture, wanted, causes = case(run)
    (run.folder / "capture").write_bytes(capture)
    properties = " ".join(f"{name}={value}" for name, value in settings.items())
    options = [f"--{name}={value}" for name, value in settings.items()]

    frames, warnings = play(f"thermalsrc name=t location={run.folder}/capture {properties} t.temperature",
                            thermal, run.folder)
    numpy.testing.assert_allclose(frames, wanted, atol=1e-3)
    # Only a guard can be blind.
    warnings = [text for text in warnings if not text.startswith("Nothing has been measured")]
    assert len(warnings) == len(causes) and all(cause in " ".join(warnings) for cause in causes)

    exported, printed = export(run, *options, "capture")
    numpy.testing.assert_array_equal(exported, frames)
    assert sorted(printed) == warnings
    probed = json.loads(run("thermal-tool", "probe", "--json", *options, "capture").stdout)
    assert probed["frames"] == len(frames)
    assert probed.get("warning", "") in map(" ".join, itertools.permutations(warnings))


def test_a_header_is_also_noticed_by_those_who_stop_at_the_first_frame(run, thermal):
    (run.folder / "capture").write_bytes(bytes(8) + stacked(scenes(40, 64)))
    _, warnings = play(f"thermalsrc name=t location={run.folder}/capture model=tiny1 width={WIDTH} "
                       f"height={HEIGHT} num-buffers=1 t.temperature", thermal, run.folder)
    assert "ends 8 bytes into a frame" in warnings[0]
    assert export(run, "--model=tiny1", f"--width={WIDTH}", f"--height={HEIGHT}", "--frames=1",
                  "capture")[1] == warnings


def test_a_shutter_that_thermalctl_closes_gives_no_degrees_of_its_own_anywhere(run, thermal):
    def run_an_ffc_and_end(pipeline, samples):
        closed = [thermal.buffer_get_thermal_meta(sample.get_buffer()).shutter_closed for sample in samples]
        if len(closed) == 3:
            pipeline.get_by_name("c").emit("ffc")
        if closed[-2:] == [True, False]:
            pipeline.send_event(Gst.Event.new_eos())

    frames, warnings = play(
        "thermalsrc name=t device=sim timeout=20000 t.temperature ! thermalctl name=c device=sim "
        "command-interval=5 ! tee name=all ! queue ! avenc_ffv1 slices=4 ! "
        f"matroskamux ! filesink location={run.folder}/r.mkv all. ! queue", thermal, run.folder,
        run_an_ffc_and_end)
    assert sum(frame is None for frame in frames) >= 5
    # A recording has the last scene in place of the shutter.
    exported, printed = export(run, "r.mkv")
    for number, frame in enumerate(frames):
        numpy.testing.assert_array_equal(exported[number], exported[number - 1] if frame is None else frame)
    assert (len(exported), printed, warnings) == (len(frames), [], [])


def recording_with_a_hole(run):
    words = noise(30)
    words[7], words[20, 5, 5] = words[6], 0
    seconds = numpy.arange(30) / 25 + 2 * (numpy.arange(30) >= 15)
    record_at(run.folder / "input", words, NOON + seconds, seconds=seconds)
    return {}, words, seconds, NOON + seconds


def damaged_recording(run):
    settings, words, seconds, utc = recording_with_a_hole(run)
    file = bytearray((run.folder / "input").read_bytes())
    file[readers.packets(run.folder / "input", 0)[11][1] + 900] ^= 4
    (run.folder / "input").write_bytes(file)
    return settings, *(numpy.delete(values, 11, axis=0) for values in (words, seconds, utc))


def capture_with_rows(run):
    noise(30).tofile(run.folder / "raw")
    run(*f"gst-launch-1.0 thermalsrc name=t location=raw {RAW} metadata-rows=true start=2026-05-17T12:00:00Z "
        "t.temperature ! filesink location=input".split())
    seconds = numpy.arange(30) / 25
    return {"format": "y16", "width": 64, "height": 56}, noise(30), seconds, NOON + seconds


def capture_with_filler(run):
    words = noise(30)
    words[9:12] = FILLER
    words.tofile(run.folder / "input")
    measured = [*range(9), *range(12, 30)]
    settings = dict(word.split("=") for word in RAW.split())
    return settings, words[measured], numpy.divide(measured, 25), [None] * 27


def by_gst_launch(run, properties):
    log = run(*f"gst-launch-1.0 -m thermalsrc name=t location=input {properties} t.temperature ! "
              "thermalpalette post-messages=true interval=0 ! fakesink".split()).stdout
    readings = [dict(re.findall(r" ([\w-]+)=\(\w+\)([^,;]+)", line)) for line in log.splitlines()
                if "thermal-measurement" in line]
    return [(float(one["mean"]), int(one["timestamp"]) / 1e9, int(one["utc"]) / 1e9 if "utc" in one else None)
            for one in readings if one["held"] == "false"]


def by_the_c_api(run, thermal, properties):
    with playing(f"thermalsrc name=t location={run.folder}/input {properties} t.temperature ! "
                 "appsink name=out sync=false") as pipeline:
        samples = list(iter(lambda: pipeline.get_by_name("out").emit("pull-sample"), None))
    return [(numpy.frombuffer(thermal.sample_to_celsius(sample, None, None)[0].get_data(), "f4"),
             sample.get_buffer().pts / 1e9, utc_of(sample)) for sample in samples]


def by_python(path, settings):
    return [(frame.celsius, frame.seconds, frame.time and frame.time.timestamp())
            for frame in gst_thermal.open(path, **settings)]


def by_measure(run, properties):
    lines = run("thermal-tool", "measure", "input", "--json", "--every=0", *properties.split()).stdout
    return [(one["mean"], one["seconds"], one["time"] and datetime.fromisoformat(one["time"]).timestamp())
            for one in map(json.loads, lines.splitlines()) if one["type"] == "reading" and not one["held"]]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("case", [recording_with_a_hole, damaged_recording, capture_with_rows,
                                  capture_with_filler])
def test_every_way_gives_each_frames_degrees_and_time(run, thermal, case):
    settings, words, seconds, utc = case(run)
    celsius = numpy.where(words > 0, words / 10 - 273.15, numpy.nan)
    properties = " ".join(f"{name}={value}" for name, value in settings.items())
    recorded = run("thermal-tool", "record", "input", "again.mkv", *properties.split())
    assert "counts" not in recorded.stdout + recorded.stderr
    run("thermal-tool", "export", "input", "out/%03d.tiff", *properties.split())
    ways = {"gst-launch": by_gst_launch(run, properties), "C": by_the_c_api(run, thermal, properties),
            "Python": by_python(run.folder / "input", settings), "measure": by_measure(run, properties),
            "record": by_python(run.folder / "again.mkv", {}),
            "export": [(degrees, None, taken) for taken, degrees in readers.exported(run.folder / "out")]}
    for way, frames in ways.items():
        assert len(frames) == len(words), way
        for number, (degrees, second, taken) in enumerate(frames):
            wanted = celsius[number].ravel() if numpy.ndim(degrees) else numpy.nanmean(celsius[number])
            numpy.testing.assert_allclose(numpy.ravel(degrees), wanted, atol=0.006, err_msg=way)
            assert way == "export" or second == pytest.approx(seconds[number], abs=1e-3), way
            assert taken == pytest.approx(utc[number], abs=1e-3), way
    layout = [word for word in properties.split() if "temperature" not in word]
    probed = json.loads(run("thermal-tool", "probe", "input", "--json", *layout).stdout)
    assert (probed["width"], probed["height"]) == (64, 48)
