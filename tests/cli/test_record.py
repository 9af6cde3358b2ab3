"""thermal-tool record, read back by FFmpeg."""

import fcntl
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy
import pytest
import readers
from processes import Background, FifoCamera, terminal, wait_until

SHAPE = (48, 64)
RAW = "--format y16 --sync external --width 64 --height 48 --temperature-scale 0.1".split()
TOOL = ("thermal-tool", "record")


@pytest.fixture
def record(run):
    def run_record(*words, **options):
        result = run(*TOOL, *words, "--json", **options)
        return json.loads(result.stdout.splitlines()[-1]) | {"warnings": result.stderr}
    return run_record


@pytest.fixture
def capture(tmp_path):
    def write(frames, shape=SHAPE):
        words = numpy.random.default_rng(1).integers(2900, 3000, (frames, *shape), "<u2")
        words.tofile(tmp_path / "raw")
        return words
    return write


def recordings(folder):
    return sorted(path.name for path in folder.glob("*.mkv"))


def streams(run, name):
    found = json.loads(run(*"ffprobe -v quiet -show_streams -show_format -of json".split(), name).stdout)
    return [stream["codec_name"] for stream in found["streams"]], found["format"].get("duration")


@pytest.mark.parametrize("options, codecs", [
    ("", ["h264", "huffyuv"]), ("--no-preview", ["huffyuv"]), ("--codec ffv1", ["h264", "ffv1"])])
@pytest.mark.parametrize("shape", [SHAPE, (121, 161)])
def test_every_word_comes_back(record, run, capture, tmp_path, options, codecs, shape):
    sent = capture(30, shape)
    result = record("raw", "a/100%d.mkv", *RAW, "--width", shape[1], "--height", shape[0], *options.split())
    assert (result["written"], result["dropped"], result["warnings"]) == (30, 0, "")
    assert streams(run, "a/100%d.mkv") == (codecs, "1.200000")
    assert (readers.words(tmp_path / "a/100%d.mkv", len(codecs) - 1, shape) == sent).all()
    assert run("thermal-tool", "export", "a/100%d.mkv", "out/%02d.tiff").stderr == ""
    got = [celsius for _, celsius in readers.exported(tmp_path / "out")]
    assert numpy.abs(got - (sent / 10 - 273.15)).max() < 1e-4


def test_a_camera_gives_its_times_and_a_preview_of_the_scene(record, run, tmp_path):
    before = time.time()
    assert record("sim", "r.mkv", "--seconds", 1)["written"] == 25
    after = time.time()
    run("thermal-tool", "export", "r.mkv", "%02d.tiff")
    times = [taken for taken, _ in readers.exported(tmp_path)]
    assert before < times[0] < times[-1] < after and times[-1] - times[0] == pytest.approx(0.96, abs=0.05)
    run(*"ffmpeg -v error -i r.mkv -map 0:v:0 -f rawvideo -pix_fmt gray preview".split())
    preview = numpy.fromfile(tmp_path / "preview", "u1").reshape(25, 192, 256)
    # The bearing is hot, and the window is cold.
    assert preview[10, 130, 215] > 200 > 80 > preview[10, 46, 65]


def test_a_recording_is_an_input_too(record, run, tmp_path):
    record("sim", "a.mkv", "--seconds", 0.6)
    record("a.mkv", "b.mkv", "--codec", "ffv1", "--seconds", 0.4)
    for name in "ab":
        run("thermal-tool", "export", f"{name}.mkv", f"{name}/%02d.tiff")
    first, second = (readers.exported(tmp_path / name) for name in "ab")
    assert len(second) == 10
    assert all(a[0] == b[0] and (a[1] == b[1]).all() for a, b in zip(first, second))
    assert "is the input" in record("a.mkv", "a.mkv", "--overwrite", status=1)["error"]


@pytest.mark.parametrize("number, returns", [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_it_goes_on_through_a_lost_camera_and_ends_in_order(run, tmp_path, number, returns):
    with FifoCamera(tmp_path) as camera, terminal() as (stderr, screen), \
            Background(tmp_path, *TOOL, camera.OPTIONS[0], "r.mkv", *camera.OPTIONS[1:],
                       stderr=stderr) as tool:
        camera.send_until(lambda: (tmp_path / "r.mkv").exists())
        camera.send(frames=10)
        wait_until(lambda: "No frame for" in screen())
        camera.send(frames=20 if returns else 0)
        wait_until(lambda: re.search(r"[1-9]\d* frames written, 0 dropped", screen()))
        tool.end(number)
    got = readers.words(tmp_path / "r.mkv", 1, SHAPE)
    assert len(got) >= (31 if returns else 11) and (got == camera.sent[-len(got):]).all()
    assert f"written: {len(got)}\ndropped: 0" in tool.out
    assert len(readers.packets(tmp_path / "r.mkv", 0)) == len(got)
    assert float(streams(run, "r.mkv")[1]) > (3.4 if returns else 0.5)
    assert run("thermal-tool", "export", "r.mkv", "all.seq").stderr == ""


@pytest.mark.parametrize("options, track", [([], 1), (["--no-preview"], 0)])
def test_a_kill_costs_less_than_a_second(run, tmp_path, options, track):
    with FifoCamera(tmp_path) as camera, \
            Background(tmp_path, *TOOL, camera.OPTIONS[0], "r.mkv", *camera.OPTIONS[1:], *options) as tool:
        camera.send_until(lambda: (tmp_path / "r.mkv").exists())
        camera.send(frames=31)
        # No further frame pushes out what is held back. The wait only gives a busy machine its time.
        wait_until(lambda: "No frame for" in tool.err)
        tool.end(signal.SIGKILL, status=-signal.SIGKILL)
    last = readers.words(tmp_path / "r.mkv", track, SHAPE)[-1]
    assert any((last == frame).all() for frame in camera.sent[-15:])
    assert "is cut off after" in run("thermal-tool", "export", "r.mkv", "%02d.tiff").stderr
    assert readers.exported(tmp_path)[-1][1] == pytest.approx(last / 10 - 273.15, abs=1e-4)


@pytest.mark.parametrize("options, track", [([], 1), (["--no-preview"], 0)])
def test_split_files_hold_every_frame_once_and_play_alone(record, capture, tmp_path, options, track):
    sent = capture(110)
    result = record("raw", "g.mkv", *RAW, "--split", 1, *options)
    assert (result["first"], result["last"]) == ("g-part00000.mkv", "g-part00004.mkv")
    paths = sorted(tmp_path.glob("*.mkv"))
    parts = [readers.words(path, track, SHAPE) for path in paths]
    assert [len(part) for part in parts] == [25, 25, 25, 25, 10] and (numpy.concatenate(parts) == sent).all()
    for path in paths:
        start, _, _, is_key_frame = readers.packets(path, 0)[0]
        assert start == 0 and is_key_frame


def test_keep_deletes_only_its_own_files_and_a_restart_goes_on(record, capture, tmp_path):
    sent = capture(100)
    others = ["g-part0001.mkv", "g-part000001.mkv", "g-260517.mkv", "g-part00001 copy.mkv", "g.mkv",
              "h-part00000.mkv"]
    for name in others:
        (tmp_path / name).write_text("mine")
    (tmp_path / "g-part00001.mkv").symlink_to("g.mkv")
    record("raw", "g.mkv", *RAW, "--split", 1, "--keep", 3)
    others.append("g-part00001.mkv")
    assert recordings(tmp_path) == sorted(others + ["g-part00002.mkv", "g-part00003.mkv", "g-part00004.mkv"])
    record("raw", "g.mkv", *RAW, "--split", 1, "--keep", 3, "--seconds", 2)
    assert recordings(tmp_path) == sorted(others + ["g-part00004.mkv", "g-part00005.mkv", "g-part00006.mkv"])
    assert all((tmp_path / name).read_text() == "mine" for name in others)
    assert (readers.words(tmp_path / "g-part00004.mkv", 1, SHAPE) == sent[75:]).all()
    assert "is the input" in record("g-part00004.mkv", "g.mkv", "--split", 1, "--keep", 1, status=1)["error"]


def test_a_service_that_keeps_restarting_does_not_push_the_recordings_out(record, capture, tmp_path):
    capture(400)
    record("raw", "g.mkv", *RAW, "--split", 4, "--keep", 4)
    for _ in range(5):
        record("raw", "g.mkv", *RAW, "--split", 4, "--keep", 4, "--seconds", 0.01)
    assert recordings(tmp_path)[:3] == ["g-part00001.mkv", "g-part00002.mkv", "g-part00003.mkv"]


def test_a_reader_that_stalls_holds_up_neither_the_recording_nor_a_signal(run, tmp_path):
    stalled, pipe = os.pipe()
    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 4096)
    with Background(tmp_path, *TOOL, *"sim r.mkv --json --every 0".split(), stdout=pipe, stderr=pipe) as tool:
        wait_until(lambda: (tmp_path / "r.mkv").exists() and (tmp_path / "r.mkv").stat().st_size > 1_000_000)
        tool.end()
    os.close(stalled)
    os.close(pipe)
    assert float(streams(run, "r.mkv")[1]) > 1


def full_pipe():
    ours, theirs = os.pipe()
    os.write(theirs, bytes(fcntl.fcntl(theirs, fcntl.F_SETPIPE_SZ, 4096)))
    return ours, theirs


def paused_terminal():
    ours, theirs = os.openpty()
    os.write(ours, b"\x13")  # Ctrl-S
    return ours, theirs


@pytest.mark.parametrize("stalled", [full_pipe, paused_terminal])
@pytest.mark.parametrize("log", ["", "thermal*:6"])
def test_standard_error_that_stalls_holds_up_neither_an_alarm_nor_a_signal(run, tmp_path, stalled, log):
    ours, theirs = stalled()
    # The limit of 9000 C gives a warning at the first frame.
    regions = "frame,above=80,duration=0.5;spot,x=1,y=1,above=9000"
    with Background(tmp_path, *TOOL, "sim", "r.mkv", "--json", "--regions", regions, stderr=theirs,
                    env=os.environ | {"GST_DEBUG": log}) as tool:
        wait_until(lambda: '"active": true' in tool.out)
        tool.end()
    os.close(ours)
    os.close(theirs)
    assert '"type": "summary"' in tool.out and float(streams(run, "r.mkv")[1]) > 0.5


def test_a_hangup_ends_it_in_order_unless_that_is_ignored(run, tmp_path):
    with Background(tmp_path, *TOOL, "sim", "r.mkv") as tool, \
            Background(tmp_path, "nohup", *TOOL, "sim", "n.mkv", name="nohup") as immune:
        wait_until(lambda: len(recordings(tmp_path)) == 2)
        immune.process.send_signal(signal.SIGHUP)
        tool.end(signal.SIGHUP)
        lines = immune.out.count("\n")
        wait_until(lambda: immune.out.count("\n") > lines + 1)
        assert immune.process.poll() is None and "written" not in immune.out
    assert "written" in tool.out and streams(run, "r.mkv")[1] is not None


@pytest.mark.parametrize("options", [[], ["--split", 1]])
def test_a_folder_that_is_removed_is_an_error(tmp_path, options):
    with Background(tmp_path, *TOOL, "sim", "card/r.mkv", *options) as tool:
        wait_until(lambda: any(path.stat().st_size for path in tmp_path.glob("card/*")))
        shutil.rmtree(tmp_path / "card")
        tool.wait(status=1)
    assert "was deleted while it was recorded" in tool.err


@pytest.mark.parametrize("first, second", [("--split 1 --keep 1", "--split 1 --keep 1"), ("", "--overwrite"),
                                           ("--split 1 --keep 1", "--split 1"),
                                           ("--split 1", "--split 1 --keep 1")])
def test_a_second_recorder_is_refused_if_one_would_delete_the_others_files(record, tmp_path, first, second):
    with Background(tmp_path, *TOOL, "sim", "card/r.mkv", *first.split()) as tool:
        wait_until(lambda: list(tmp_path.glob("card/*")))
        assert "Another recorder" in record("sim", "card/r.mkv", *second.split(), status=1)["error"]
        assert record("sim", "card/s.mkv", *second.split(), "--seconds", 0.1)["written"] == 3
        tool.end()
    assert record("sim", "card/r.mkv", *second.split(), "--seconds", 0.1)["written"] == 3


@pytest.fixture
def bad_card():
    """An environment in which the disk fails while a file called `failing` or `hanging` exists."""
    return os.environ | {"LD_PRELOAD": f"{os.environ['THERMAL_BUILD_DIR']}/tests/libbadcard.so"}


def test_a_folder_that_cannot_be_listed_is_an_error(tmp_path, bad_card):
    with Background(tmp_path, *TOOL, *"sim card/r.mkv --split 1 --keep 2".split(), env=bad_card) as tool:
        wait_until(lambda: list(tmp_path.glob("card/*")))
        (tmp_path / "failing").touch()
        tool.wait(status=1)
    assert "Cannot list the folder card/" in tool.err


@pytest.mark.parametrize("options", [["--is-live"], []])
def test_a_disk_that_hangs_delays_no_alarm_and_loses_no_frame(tmp_path, bad_card, options):
    (tmp_path / "hanging").touch()
    with FifoCamera(tmp_path) as camera, \
            Background(tmp_path, *TOOL, "camera", "r.mkv", *camera.OPTIONS[2:], *options, "--split", 1,
                       "--regions", "frame,above=80", env=bad_card) as tool:
        camera.send_until(lambda: recordings(tmp_path))
        camera.send(frames=70)
        camera.send_until(lambda: "ALARM" in tool.out, celsius=100)
        assert (tmp_path / "r-part00000.mkv").stat().st_size == 0
        (tmp_path / "hanging").unlink()
        tool.end()
    got = numpy.concatenate([readers.words(path, 1, SHAPE) for path in sorted(tmp_path.glob("*.mkv"))])
    assert len(got) > 70 and "dropped: 0" in tool.out


def test_another_size_begins_another_file(record, run, tmp_path):
    for model in ("c256", "f384"):
        run("thermal-tool", "simulate", "--model", model, "--frames", 8, "--video", model)
    (tmp_path / "raw").write_bytes((tmp_path / "c256").read_bytes() + (tmp_path / "f384").read_bytes())
    assert "With --split" in record("raw", "one.mkv", status=1)["error"]
    assert streams(run, "one.mkv")[1] is not None
    record("raw", "%d.mkv", "--split", 60)
    for name, shape in (("0", (192, 256)), ("1", (288, 384))):
        run("thermal-tool", "export", f"{name}.mkv", f"{name}.tiff")
        assert readers.celsius(tmp_path / f"{name}.tiff").shape[1:] == shape


def test_nothing_is_overwritten_unasked_or_for_a_camera_that_fails(record, capture, tmp_path):
    capture(2)
    (tmp_path / "r.mkv").write_text("mine")
    assert "--overwrite" in record("raw", "r.mkv", *RAW, status=1)["error"]
    assert "/dev/video250" in record("/dev/video250", "r.mkv", "--overwrite", status=1)["error"]
    assert (tmp_path / "r.mkv").read_text() == "mine"
    assert record("raw", "r.mkv", *RAW, "--overwrite")["written"] == 2


@pytest.mark.parametrize("command, name", [("record", "k.mkv"), ("export", "k.tiff")])
def test_a_switch_written_as_a_property_is_yes_or_no(run, capture, tmp_path, command, name):
    capture(2)
    (tmp_path / name).write_text("mine")
    refusals = {value: "exists" for value in ("no", "0", "False", "OFF")}
    for value, cause in (refusals | {"never": "takes yes or no", "": "takes yes or no"}).items():
        assert cause in run("thermal-tool", command, "raw", name, *RAW, f"overwrite={value}", status=1).stderr
    assert (tmp_path / name).read_text() == "mine"
    run("thermal-tool", command, "raw", name, *RAW, "overwrite=Yes")
    assert (tmp_path / name).stat().st_size > 6000


@pytest.mark.parametrize("words, cause", [("r.mp4", "end in .mkv"), ("r.mkv --keep 2", "needs --split"),
                                          ("r.mkv --codec h264", "huffyuv, ffv1"),
                                          ("raw/r.mkv", "Not a directory"),
                                          ("r.mkv --regions a,x=900,y=1", "outside"),
                                          ("r.mkv --split 0", "from 1")])
def test_mistakes_are_refused_with_their_cure(record, capture, tmp_path, words, cause):
    capture(2)
    assert cause in record("raw", *words.split(), *RAW, status=1)["error"]
    assert recordings(tmp_path) == []


def assert_starts_as_sent(run, path, sent):
    assert "is cut off" in run("thermal-tool", "export", path, "out/%03d.tiff").stderr
    got = [celsius for _, celsius in readers.exported(run.folder / "out")]
    assert 20 < len(got) < len(sent) and numpy.abs(got - (sent[:len(got)] / 10 - 273.15)).max() < 1e-4


def test_the_largest_file_size_is_an_error_that_leaves_the_file_readable(record, run, capture):
    sent = capture(300)
    limit = 400_000
    result = record("raw", "r.mkv", *RAW, status=1,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "Record with --split" in result["error"]
    assert_starts_as_sent(run, "r.mkv", sent)


def test_so_is_a_full_disk(run, capture, tmp_path):
    sent = capture(300)
    (tmp_path / "card").mkdir()
    mount = "mount -t tmpfs -o size=400k tmpfs card"
    if subprocess.run(f"unshare -rm {mount}".split(), cwd=tmp_path, capture_output=True).returncode != 0:
        pytest.skip("cannot mount a small disk")
    script = f"{mount}; thermal-tool record raw card/r.mkv {' '.join(RAW)}; s=$?; cp card/r.mkv .; exit $s"
    assert "The disk is full" in run("unshare", "-rm", "sh", "-c", script, status=1).stderr
    assert_starts_as_sent(run, "r.mkv", sent)


def with_plugins(tmp_path, names, *more):
    """An environment in which GStreamer has only these plugins beside ours."""
    system = Path(
        subprocess.check_output("pkg-config --variable=pluginsdir gstreamer-1.0".split(), text=True).strip())
    folder = tmp_path / "plugins"
    folder.mkdir(exist_ok=True)
    for path in [system / f"libgst{name}.so" for name in names.split()] + list(more):
        if path.exists() and not (folder / path.name).exists():
            (folder / path.name).symlink_to(path)
    return os.environ | {
        "GST_PLUGIN_SYSTEM_PATH_1_0": str(folder),
        "GST_REGISTRY_1_0": str(tmp_path / "registry")
    }


GOOD = "coreelements debug matroska multifile videoconvert videoconvertscale"


def test_a_missing_encoder_is_named_with_its_package(record, capture, tmp_path):
    capture(2)
    for plugins, cure in ((GOOD, "avenc_ffvhuff. Install gstreamer1.0-libav"),
                          ("libav", "x264enc. Install gstreamer1.0-plugins-ugly, or add --no-preview")):
        assert cure in record("raw", "r.mkv", *RAW, status=1, env=with_plugins(tmp_path, plugins))["error"]
    assert record("raw", "r.mkv", *RAW, "--no-preview", env=with_plugins(tmp_path, ""))["written"] == 2


def test_a_hardware_encoder_is_taken_only_if_it_works(record, run, capture, tmp_path):
    capture(60)
    fakes = Path(os.environ["THERMAL_BUILD_DIR"]) / "tests/libgstfakeencoders.so"
    result = record("raw", "r.mkv", *RAW, "--split", 2,
                    env=with_plugins(tmp_path, GOOD + " libav x264 videoparsersbad", fakes))
    assert result["preview"] == "workingh264enc"
    assert [len(readers.packets(path, 0)) for path in sorted(tmp_path.glob("*.mkv"))] == [50, 10]


def test_the_trial_of_an_encoder_that_hangs_delays_no_alarm(tmp_path):
    fakes = Path(os.environ["THERMAL_BUILD_DIR"]) / "tests/libgstfakeencoders.so"
    with Background(tmp_path, *TOOL, *"sim r.mkv --regions frame,above=80,duration=0.2".split(),
                    env=with_plugins(tmp_path, GOOD + " libav x264 videoparsersbad", fakes)) as tool:
        wait_until(lambda: "ALARM" in tool.out)
        # The first file is made only after the trials, of which two wait for 2 s.
        assert recordings(tmp_path) == []
        tool.end()


def test_the_user_can_name_the_encoder_and_its_bit_rate_suits_the_size(record, capture, tmp_path):
    capture(60, (192, 256))
    options = [*RAW, "--width", 256, "--height", 192, "--split", 1]
    fakes = Path(os.environ["THERMAL_BUILD_DIR"]) / "tests/libgstfakeencoders.so"
    env = with_plugins(tmp_path, GOOD + " libav x264 videoparsersbad", fakes)
    assert record("raw", "a.mkv", *options, "--preview-encoder", "x264enc", env=env)["preview"] == "x264enc"
    assert "x264enc." in record("raw", "b.mkv", *options, "--preview-encoder", "tee", status=1)["error"]
    # Like the Pi 4's before GStreamer 1.22.4, this one ignores requests for a key frame.
    env["GST_PLUGIN_FEATURE_RANK"] = "v4l2fakeh264enc:1000"
    assert record("raw", "c.mkv", *options, env=env)["preview"] == "v4l2fakeh264enc"
    assert [len(readers.packets(path, 0)) for path in sorted(tmp_path.glob("c-*"))] == [30, 20, 10]
    # x264 writes its settings into the stream. A quarter of a bit for each pixel is 307 kbit/s.
    assert b"bitrate=307 " in (tmp_path / "c-part00000.mkv").read_bytes()


def test_ffmpeg_takes_the_preview_by_itself(record, run):
    record("sim", "r.mkv", "--seconds", 0.2)
    run(*"ffmpeg -v error -i r.mkv phone.mp4".split())
    found, = json.loads(run(*"ffprobe -v quiet -show_streams -of json phone.mp4".split()).stdout)["streams"]
    assert found["height"] == 192
    tracks = json.loads(run(*"mkvmerge -J r.mkv".split()).stdout)
    assert [track["properties"]["default_track"] for track in tracks["tracks"]] == [True, False]
    assert tracks["warnings"] == []


@pytest.mark.parametrize("options, codec", [([], "h264"), (["--no-preview"], "huffyuv")])
def test_a_module_that_sends_only_a_picture(record, run, tmp_path, options, codec):
    run(*"thermal-tool simulate --model hm-tm5x --frames 5 --video raw".split())
    assert record("raw", "r.mkv", "--model", "hm-tm5x", *options)["written"] == 5
    assert streams(run, "r.mkv") == ([codec], "0.200000")
    run(*"gst-launch-1.0 thermalsrc location=raw ! filesink location=sent".split())
    run(*"ffmpeg -v error -i r.mkv -f rawvideo -pix_fmt uyvy422 got".split())
    sent, got = (numpy.fromfile(tmp_path / name, "u1").astype(int) for name in ("sent", "got"))
    assert numpy.abs(sent - got).mean() <= (3 if codec == "h264" else 0)


def test_a_percent_sign_in_a_word_stays(record, capture):
    capture(2)
    assert record("raw", "100%done.mkv", *RAW, "--split", 5)["first"] == "100%done-part00000.mkv"


def test_memory_is_the_same_after_ten_times_as_long(run, capture):
    peaks = []
    for frames in (1000, 10000):
        capture(frames)
        printed = run("/usr/bin/time", "-f", "%M", *TOOL, "raw", "r.mkv", *RAW, "--split", 4, "--keep",
                      2).stderr
        peaks.append(int(printed.split()[-1]))
    # The frames that it has more are 54,000 KiB, in 90 more files.
    assert peaks[1] < peaks[0] + 3000


def test_vlc_seeks_in_it(record, capture, tmp_path):
    if not shutil.which("vlc"):
        pytest.skip("no VLC")
    capture(250)
    record("raw", "r.mkv", *RAW)
    # VLC refuses to run as root.
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    with open(tmp_path / "r.mkv") as file:
        log = subprocess.run(
            "vlc -I dummy -vv --no-audio --vout dummy --start-time 9.5 --play-and-exit fd://0".split(),
            stdin=file, capture_output=True, text=True, timeout=60, **user).stderr
    assert "loading cues done" in log
    start = max(map(int, re.findall(r"start-pts: (\d+)", log)))
    assert 8e6 <= start <= 9.5e6
