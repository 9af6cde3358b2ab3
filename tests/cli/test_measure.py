"""thermal-tool measure."""

import csv
import datetime
import io
import json
import os
import signal
import time

import numpy
import pytest
from processes import Background, FifoCamera, wait_until

RAW = "--format y16 --sync external --width 64 --height 48 --temperature-scale 0.1".split()
TOOL = ("thermal-tool", "measure")


@pytest.fixture
def celsius(tmp_path):
    """Four seconds of a wall, with a pixel at 5,7 that is hot during the second of them."""
    words = numpy.random.default_rng(1).integers(2900, 3000, (100, 48, 64), "<u2")
    words[25:50, 7, 5] = 3632
    words.tofile(tmp_path / "raw")
    return words / 10 - 273.15


def objects(text, kind=None):
    found = [json.loads(line) for line in text.splitlines()]
    return [one for one in found if kind in (None, one["type"])]


def seconds_since_1970(line):
    return datetime.datetime.strptime(line["time"], "%Y-%m-%dT%H:%M:%S.%f%z").timestamp()


@pytest.mark.parametrize("source", [["raw", *RAW], ["r.mkv"]])
def test_json_has_the_messages_own_fields(run, celsius, source):
    options = ["--json", "--name", "hall", "--regions", "part,x=2,y=3,width=10,height=8,above=80"]
    recorded = run("thermal-tool", "record", "raw", "r.mkv", *RAW, *options).stdout
    printed = run(*TOOL, *source, *options).stdout
    assert printed.splitlines() == recorded.splitlines()[:-1]
    readings = objects(printed, "reading")
    assert [(line["seconds"], line["region"]) for line in readings] == [
        (second, region) for second in range(4) for region in ("frame", "part")]
    for line in readings:
        pixels = celsius[line["seconds"] * 25][numpy.s_[3:11, 2:12] if line["region"] == "part" else ...]
        assert [line[name] for name in ("min", "mean", "max")] == pytest.approx(
            [pixels.min(), pixels.mean(), pixels.max()], abs=6e-4)
        assert (line["camera"], line["time"], line["unit"], line["held"]) == ("hall", None, "celsius", False)
    assert [[line[name] for name in ("seconds", "active", "too-hot", "cause")]
            for line in objects(printed, "alarm")] == [[1, True, True, "reading"],
                                                       [2, False, False, "reading"]]
    assert '"value": 90.05, ' in printed


def test_the_table_and_the_options(run, celsius):
    lines = run(
        *TOOL, "raw", *RAW,
        *"--every 0.5 --seconds 1.2 --unit fahrenheit --regions frame,above=150".split()).stdout.splitlines()
    assert lines[0].split() == "time seconds camera region min mean max hottest".split()
    assert lines[4].split()[:5] == ["-", "1.00", "raw", "frame", f"{celsius[25].min() * 1.8 + 32:.2f}"]
    assert lines[4].split()[6:] == ["194.09", "F", "5,7"
                                    ] and lines[4].index(".09") + 3 == lines[0].index("max") + 3
    assert lines[3].endswith("ALARM, too hot: 194.09 F at 5,7") and "no longer watched" in lines[5]
    hotter, = objects(run(*TOOL, "raw", *RAW, *"--json --seconds 0.5 --emissivity 0.5".split()).stdout)
    assert hotter["max"] > celsius[0].max() + 5


@pytest.mark.parametrize("name, cell", [
    ("=1+1", "'=1+1"), ("-2", "'-2"), ("@a", "'@a"), ("007", "'007"), ("May 5", "'May 5"), ("TRUE", "'TRUE"),
    ("a;=b", "a;'=b"), ("Süd, 2", "Süd, 2"), ("marker1", "marker1"), ("a\x1b[2J", "a?[2J")])
def test_a_name_stays_text(run, celsius, name, cell):
    options = ["raw", *RAW, "--seconds", 0.1, "--name", name, "--regions", f'"{name}",x=1,y=2']
    row = list(csv.DictReader(io.StringIO(run(*TOOL, *options, "--csv").stdout)))[1]
    assert (row["camera"], row["region"], row["type"], row["live"]) == (cell, cell, "reading", "")
    assert float(row["max"]) == pytest.approx(celsius[0, 2, 1])
    line = objects(run(*TOOL, *options, "--json").stdout)[1]
    assert (line["camera"], line["region"]) == (name, name)
    assert "\x1b" not in run(*TOOL, *options).stdout


def test_a_camera_is_printed_line_by_line_with_its_blind_stretch_and_so_is_its_recording(run, tmp_path):
    options = ["--json", "--regions", "frame,above=80"]
    with FifoCamera(tmp_path) as camera, \
            Background(tmp_path, "thermal-tool", "record", camera.OPTIONS[0], "r.mkv", *camera.OPTIONS[1:],
                       *options) as tool:
        before = time.time()
        camera.send_until(lambda: objects(tool.out, "alarm"), celsius=100)
        lost = time.time()
        wait_until(lambda: objects(tool.out, "status"))
        camera.send_until(lambda: len(objects(tool.out, "status")) == 2, celsius=100)
        tool.end()
    for printed in (tool.out, run(*TOOL, "r.mkv", *options).stdout):
        start, blind, live, end = (line for line in objects(printed) if line["type"] in ("alarm", "status"))
        assert (start["active"], blind["live"], live["live"], end["cause"]) == (True, False, True, "end")
        assert before - 1 < seconds_since_1970(start) < lost
        assert seconds_since_1970(blind) == pytest.approx(lost + 5, abs=1)
        assert blind["seconds"] - start["seconds"] == pytest.approx(
            seconds_since_1970(blind) - seconds_since_1970(start), abs=0.3)


@pytest.mark.parametrize("source", [["sim"], FifoCamera.OPTIONS])
def test_a_program_that_was_stopped_says_once_that_it_was_blind(tmp_path, source):
    with FifoCamera(tmp_path) as camera, Background(tmp_path, *TOOL, *source, "--json") as tool:
        send = camera.send_until if source != ["sim"] else wait_until
        send(lambda: tool.out)
        tool.process.send_signal(signal.SIGSTOP)
        time.sleep(5.5)
        tool.process.send_signal(signal.SIGCONT)
        send(lambda: objects(tool.out, "status") and objects(tool.out, "reading")[-1]["seconds"] > 7)
        tool.end()
    blind, live = objects(tool.out, "status")
    assert (blind["live"], live["live"]) == (False, True)
    assert blind["seconds"] <= live["seconds"] and blind["time"] <= live["time"]


def test_sigterm_ends_it_in_order(tmp_path):
    with Background(tmp_path, *TOOL, *"sim --csv --regions frame,above=80".split()) as tool:
        wait_until(lambda: "reading,sim" in tool.out)
        tool.end(signal.SIGTERM)
    assert list(csv.DictReader(io.StringIO(tool.out)))[-1]["cause"] == "end" and tool.err == ""


def test_a_camera_that_is_not_there_yet_is_blind(tmp_path):
    with Background(tmp_path, *TOOL, *"/dev/video250 --wait-for-device --json".split()) as tool:
        wait_until(lambda: tool.out)
        tool.end()
    assert objects(tool.out)[0]["live"] is False and "/dev/video250" in tool.err


def test_a_reader_that_has_gone_is_an_error(run):
    gone, pipe = os.pipe()
    os.close(gone)
    with Background(run.folder, *TOOL, "sim", stdout=pipe) as tool:
        tool.wait(status=1)
    os.close(pipe)
    assert "Cannot print the readings" in tool.err


def test_memory_is_flat(run, tmp_path):
    peaks = []
    for frames in (3000, 30000):
        numpy.random.default_rng(1).integers(2900, 3000, (frames, 16, 16), "<u2").tofile(tmp_path / "raw")
        result = run("/usr/bin/time", "-f", "%M", *TOOL, "raw", *RAW,
                     *"--width 16 --height 16 --json --every 0".split())
        assert result.stdout.count("\n") == frames
        peaks.append(int(result.stderr.split()[-1]))
    # The lines that it has more are 10,000 KiB. Up to 4,000 KiB of them may wait for the reader.
    assert peaks[1] < peaks[0] + 6000
