"""Whatever was written against a release keeps working. tests/released/pin wrote what each offered."""

import shutil
import sys
from pathlib import Path

import numpy
import pytest
import readers
import recording
import stored_settings
from gstreamer import Gst, await_message, playing, pull
from interface import PARTS

RELEASED = Path(__file__).resolve().parents[1] / "released"
RELEASES = ("0.1.0", "0.2.0", "0.3.0")


@pytest.fixture(params=RELEASES)
def player(request):
    return f'filesrc location="{RELEASED / request.param}/recording.mkv" ! matroskademux ! avdec_ffv1'


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_has_changed_or_gone(run, part):
    pinned = [fact for release in RELEASES
              for fact in (RELEASED / release / "interface.txt").read_text().splitlines()
              if fact.startswith(f"{part}: ")]
    if sys.maxsize < 2**32:
        # The layouts are those of 64-bit processors.
        pinned = [fact for fact in pinned if not fact.startswith("library: struct ")]
    assert pinned
    present = run(sys.executable, RELEASED / "interface.py", part).stdout.splitlines()
    missing = [fact for fact in pinned if fact not in present]
    assert not missing, "No longer true:\n" + "\n".join(missing)


def test_a_released_recording_gives_its_words_and_degrees(thermal, player):
    with playing(f"{player} ! appsink name=out sync=false") as pipeline:
        samples = [pull(pipeline) for _ in range(recording.FRAMES)]
        tags = iter(lambda: pipeline.get_bus().pop_filtered(Gst.MessageType.TAG), None)
        calibrations = [thermal.Calibration.from_tags(message.parse_tag()) for message in tags]
    calibration = next(calibration for found, calibration in calibrations if found)
    assert (calibration.scale, calibration.offset) == (recording.SCALE, recording.OFFSET)
    for sample, words, celsius in zip(samples, recording.WORDS, recording.CELSIUS):
        buffer = sample.get_buffer()
        assert buffer.extract_dup(0, buffer.get_size()) == words.tobytes()
        for (y, x), expected in numpy.ndenumerate(celsius):
            assert thermal.sample_get_celsius(sample, calibration, x, y) == (True, pytest.approx(expected))


def test_a_released_recording_is_measured_in_degrees_with_no_setting(player):
    with playing(f"{player} ! thermalpalette post-messages=true interval=0 ! fakesink") as pipeline:
        for celsius in recording.CELSIUS:
            reading = await_message(pipeline, "thermal-measurement")
            assert reading.get_value("unit") == "celsius"
            assert [reading.get_value(name) for name in ("min", "max", "mean")] == pytest.approx(
                [celsius.min(), celsius.max(), celsius.mean()])


@pytest.mark.parametrize("names", [["rows.mkv"], ["rows-part00000.mkv", "rows-part00001.mkv"]])
def test_a_released_recording_with_rows_gives_its_degrees_and_times(run, thermal, names):
    samples = []
    for number, name in enumerate(names):
        path = RELEASED / "0.3.0" / name
        assert "damaged" not in run("thermal-tool", "export", path, f"{number}-%d.tiff").stderr
        with playing(f'filesrc location="{path}" ! matroskademux ! avdec_huffyuv ! appsink name=out '
                     "sync=false") as pipeline:
            samples += iter(lambda: pipeline.get_by_name("out").emit("pull-sample"), None)
    times, frames = zip(*readers.exported(run.folder))
    assert list(times) == recording.TIMES and numpy.abs(frames - recording.CELSIUS).max() < 1e-3
    assert [thermal.sample_get_celsius(sample, None, 15, 11)[1] for sample in samples] == pytest.approx(
        recording.CELSIUS[:, 11, 15])


@pytest.mark.parametrize("release", RELEASES[1:])
@pytest.mark.parametrize("name", ["settings.txt", "settings.json"])
def test_a_released_settings_file_is_applied_whole(release, name):
    with playing(f"fakesrc is-live=true sizetype=fixed sizemax=1 datarate=20 ! thermalctl device=sim "
                 f"model={stored_settings.MODEL} command-interval=1 "
                 f'settings-file="{RELEASED}/{release}/{name}" ! fakesink sync=true') as pipeline:
        lines = (RELEASED / release / "settings.txt").read_text().splitlines()
        replies = [await_message(pipeline, "thermal-control", {"status": "confirmed"}) for _ in lines]
    applied = {reply.get_value("setting"): reply.get_value("value") for reply in replies}
    assert applied == dict(line.split(": ") for line in lines)
    assert stored_settings.SETTINGS.items() <= applied.items()


@pytest.mark.parametrize("release", RELEASES[1:])
def test_a_released_preset_brings_every_setting_back(run, tmp_path, monkeypatch, release):
    # GStreamer reads an element's presets once, so a new process loads them.
    presets = tmp_path / "gstreamer-1.0/presets"
    presets.mkdir(parents=True)
    shutil.copy(RELEASED / release / "GstThermalPalette.prs", presets)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    run(sys.executable, "-c", """
from stored_settings import PRESET, PROPERTIES, Gst, configured_palette
loaded, wanted = Gst.ElementFactory.make("thermalpalette"), configured_palette()
assert loaded.load_preset(PRESET)
for name in PROPERTIES:
    assert loaded.get_property(name) == wanted.get_property(name), name
""")
