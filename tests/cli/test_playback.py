"""thermalsrc plays recordings for an application: times, seeks, steps and URIs."""

import random
import shutil
import subprocess
import time

import numpy
import pytest
import readers
from gstreamer import PATIENCE, Gst, playing, pull
from recordings import ENCODERS, NOON, RAW, noise, record_at, utc_of, words_of

PERIOD = Gst.SECOND // 25
SENT = noise(100)
SINK = "appsink name=out sync=false max-buffers=1"


@pytest.fixture(scope="module", params=["huffyuv", "ffv1", "killed", "no rows"])
def recording(request, tmp_path_factory):
    """100 frames in 4 s. ffv1 has a key frame for each 12. The killed one has no index and no duration."""
    path = tmp_path_factory.mktemp("recording") / "flight.mkv"
    record_at(path, SENT, NOON + numpy.arange(100) / 25, ENCODERS.get(request.param, ENCODERS["ffv1"]),
              rows=request.param != "no rows", streamable=request.param == "killed")
    return path


@pytest.fixture
def flight(tmp_path):
    record_at(tmp_path / "flight.mkv", SENT, NOON + numpy.arange(100) / 25)
    return tmp_path / "flight.mkv"


def line(path, more=""):
    return f"thermalsrc name=t location={path} {more} t.temperature ! {SINK}"


def number_of(sample):
    """Which of the frames that were sent this is. It must have that frame's time."""
    (number,) = numpy.flatnonzero((SENT == words_of(sample)).all(axis=(1, 2)))
    assert sample.get_buffer().pts % (100 * PERIOD) == number * PERIOD
    return number


def rest(pipeline):
    samples = list(iter(lambda: pipeline.get_by_name("out").emit("try-pull-sample", PATIENCE * Gst.SECOND),
                        None))
    assert pipeline.get_by_name("out").props.eos
    return samples


def texts(pipeline, kind):
    messages = iter(lambda: pipeline.get_bus().pop_filtered(kind), None)
    return [(one.parse_error() if kind == Gst.MessageType.ERROR else one.parse_warning())[0].message
            for one in messages]


def shown(pipeline):
    assert pipeline.get_state(PATIENCE * Gst.SECOND)[0] == Gst.StateChangeReturn.SUCCESS
    return pipeline.get_by_name("out").emit("try-pull-preroll", PATIENCE * Gst.SECOND)


def test_the_pad_has_what_a_cameras_has(thermal, tmp_path):
    def facts(sample):
        buffer, meta = sample.get_buffer(), thermal.buffer_get_thermal_meta(sample.get_buffer())
        return (sample.get_caps().to_string(), words_of(sample).tobytes(), buffer.offset, utc_of(sample),
                meta.calibration.scale, meta.calibration.offset, meta.shutter_closed, meta.repeated)
    camera = Gst.parse_launch("thermalsrc name=t device=sim num-buffers=10 t.temperature ! tee name=both ! "
                              "appsink name=out sync=false async=false")
    recorder = thermal.recorder_new(str(tmp_path / "r.mkv"), None)
    camera.add(recorder)
    assert camera.get_by_name("both").link(recorder)
    camera.set_state(Gst.State.PLAYING)
    live = rest(camera)
    camera.set_state(Gst.State.NULL)
    with playing(f"thermalsrc name=t location={tmp_path}/r.mkv t.temperature ! {SINK}") as pipeline:
        assert list(map(facts, rest(pipeline))) == list(map(facts, live)) and len(live) == 10
        assert texts(pipeline, Gst.MessageType.WARNING) == []


def test_duration_position_and_seeks_to_the_exact_frame(recording):
    choose = random.Random(1)
    with playing(line(recording), Gst.State.PAUSED) as player:
        assert number_of(shown(player)) == 0
        assert player.query_duration(Gst.Format.TIME) == (True, 100 * PERIOD)
        query = Gst.Query.new_seeking(Gst.Format.TIME)
        assert player.query(query) and query.parse_seeking()[1:] == (True, 0, 100 * PERIOD)
        for number in [99, 0, 1, 98] + choose.sample(range(100), 40):
            into_frame = choose.choice([0, PERIOD // 2, PERIOD - Gst.MSECOND])
            flags = choose.choice([Gst.SeekFlags.NONE, Gst.SeekFlags.ACCURATE, Gst.SeekFlags.KEY_UNIT])
            assert player.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH | flags,
                                      number * PERIOD + into_frame)
            sample = shown(player)
            assert (number_of(sample), sample.get_buffer().offset) == (number, number)
            assert player.query_position(Gst.Format.TIME) == (True, number * PERIOD)
        assert texts(player, Gst.MessageType.WARNING) == []


def test_steps_and_a_part(recording):
    with playing(line(recording), Gst.State.PAUSED) as player:
        shown(player)
        for frames, number in ((1, 1), (1, 2), (30, 32)):
            assert player.send_event(Gst.Event.new_step(Gst.Format.BUFFERS, frames, 1, True, False))
            assert player.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, Gst.MessageType.STEP_DONE)
            assert number_of(shown(player)) == number
        player.set_state(Gst.State.PLAYING)
        # The second seek brings the stream back after its end.
        for first, end in ((50, 60), (10, 13)):
            assert player.seek(1, Gst.Format.TIME, Gst.SeekFlags.FLUSH, Gst.SeekType.SET, first * PERIOD,
                               Gst.SeekType.SET, end * PERIOD)
            assert list(map(number_of, rest(player))) == list(range(first, end))
        assert player.seek(1, Gst.Format.TIME, Gst.SeekFlags.FLUSH, Gst.SeekType.SET, 5 * Gst.SECOND,
                           Gst.SeekType.SET, -1)
        assert rest(player) == []
        assert not player.seek(-1, Gst.Format.TIME, Gst.SeekFlags.FLUSH, Gst.SeekType.SET, 0,
                               Gst.SeekType.SET, Gst.SECOND)


def test_a_loop_repeats_the_frames_and_its_time_goes_on(recording):
    with playing(line(recording, "loop=true num-buffers=250")) as player:
        samples = rest(player)
        assert texts(player, Gst.MessageType.WARNING) == []
    assert list(map(number_of, samples)) == [number % 100 for number in range(250)]
    assert [sample.get_buffer().pts for sample in samples] == list(range(0, 250 * PERIOD, PERIOD))


@pytest.mark.parametrize("player", ["playbin", "playbin3"])
def test_a_uri_plays_and_seeks(flight, player):
    path = flight.rename(flight.with_name("roof 100%?.mkv"))
    pipeline = Gst.ElementFactory.make(player)
    sink = Gst.parse_launch(SINK)
    pipeline.props.video_sink = sink
    pipeline.props.uri = path.as_uri().replace("file:", "thermal:")
    try:
        pipeline.set_state(Gst.State.PAUSED)
        assert number_of(shown(pipeline)) == 0
        assert pipeline.query_duration(Gst.Format.TIME) == (True, 100 * PERIOD)
        assert pipeline.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, 3 * Gst.SECOND)
        pipeline.set_state(Gst.State.PLAYING)
        samples = rest(pipeline)
    finally:
        pipeline.set_state(Gst.State.NULL)
    assert list(map(number_of, samples)) == list(range(75, 100))
    assert utc_of(samples[0]) == NOON + 3


def test_a_linked_image_pad_ends_at_once_also_after_a_seek(flight):
    with playing(line(flight, "t.image ! videoconvert ! fakesink"), Gst.State.PAUSED) as player:
        shown(player)
        assert player.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, 2 * Gst.SECOND)
        player.set_state(Gst.State.PLAYING)
        assert len(rest(player)) == 50
        kinds = Gst.MessageType.WARNING | Gst.MessageType.ERROR | Gst.MessageType.EOS
        warning, end = (player.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, kinds) for _ in range(2))
        assert "only temperatures" in warning.parse_warning()[0].message and end.type == Gst.MessageType.EOS


def test_a_file_that_is_read_slowly_is_not_blind(flight):
    with playing(f"thermalsrc name=t location={flight} t.temperature ! "
                 f"thermalpalette regions=frame,above=60 ! {SINK}") as player:
        pull(player)
        # A camera would be blind after 5 s.
        time.sleep(5.6)
        assert len(rest(player)) == 99
        messages = iter(lambda: player.get_bus().pop_filtered(Gst.MessageType.ELEMENT), None)
        assert [one for one in messages if one.has_name("thermal-status")] == []


def test_a_second_track(run, tmp_path):
    for name, words in (("a", SENT[:5]), ("b", SENT[5:10])):
        record_at(tmp_path / f"{name}.mkv", words, NOON + numpy.arange(5) / 25)
    run(*"mkvmerge -q -o both.mkv a.mkv b.mkv".split())
    for track, first in (("", 0), ("track=1", 5)):
        with playing(line(tmp_path / "both.mkv", track)) as player:
            numpy.testing.assert_array_equal(list(map(words_of, rest(player))), SENT[first:first + 5])
            assert ("set track=1" in "".join(texts(player, Gst.MessageType.WARNING))) == (not track)


@pytest.mark.parametrize("element", [b"\xec\x88" + b"not zero", b"\x4a\xbc\x87unknown"])
def test_a_void_and_an_unknown_element_are_no_damage(tmp_path, element):
    path = tmp_path / "r.mkv"
    record_at(path, SENT, NOON + numpy.arange(100) / 25, streamable=True)
    # In a stream, no size or offset counts what lies before a cluster or a block.
    whole, cluster = path.read_bytes(), bytes.fromhex("1f43b675")
    block = readers.packets(path, 0)[3][1] - 3
    assert whole[block] == 0xa3
    path.write_bytes((whole[:block] + element + whole[block:]).replace(cluster, element + cluster))
    with playing(line(path)) as player:
        assert list(map(number_of, rest(player))) == list(range(100))
        assert texts(player, Gst.MessageType.WARNING) == []


def test_what_cannot_be_played_is_an_error_that_names_the_cause(run, flight, tmp_path):
    run(*"ffmpeg -v error -f lavfi -t 1 -i testsrc -c:v mjpeg film.mkv".split())
    (tmp_path / "head.mkv").write_bytes(flight.read_bytes()[:60])
    for words, cause in (("location=film.mkv t.temperature", "has no frame of temperatures"),
                         ("location=head.mkv t.temperature", "its header is damaged or cut off"),
                         ("location=flight.mkv track=3 t.temperature", "in track 3"),
                         ("location=flight.mkv t.image", "t.temperature ! thermalpalette")):
        result = subprocess.run(f"gst-launch-1.0 thermalsrc name=t {words} ! fakesink".split(), cwd=tmp_path,
                                capture_output=True, text=True, timeout=PATIENCE)
        assert result.returncode != 0 and cause in result.stderr


def test_a_missing_file_in_a_uri_and_a_recording_in_a_pipe_are_named(run, flight):
    for command, cause in ((f"gst-launch-1.0 playbin uri=thermal://{flight}x", "flight.mkvx"),
                           ("cat flight.mkv | thermal-tool measure /dev/stdin", "from a pipe")):
        printed = run("sh", "-c", f"! {command}").stderr
        assert cause in printed and "No element accepted" not in printed


@pytest.mark.parametrize("seed", range(3))
def test_no_order_of_seeks_and_states_hangs_or_gives_a_wrong_frame(recording, seed):
    """It has no steps, since a sink that is stepped after its EOS waits for a seek, whatever feeds it."""
    choose = random.Random(seed)
    with playing(line(recording, "t.image ! fakesink"), Gst.State.PAUSED) as player:
        sink = player.get_by_name("out")

        def seek(flags):
            return player.seek_simple(Gst.Format.TIME, flags, choose.randrange(5 * Gst.SECOND))
        for _ in range(150):
            choose.choice([
                lambda: player.set_state(choose.choice([Gst.State.READY, Gst.State.PAUSED])),
                lambda: player.set_state(Gst.State.PLAYING),
                lambda: seek(Gst.SeekFlags.FLUSH),
                lambda: seek(Gst.SeekFlags.FLUSH | Gst.SeekFlags.KEY_UNIT | Gst.SeekFlags.SNAP_AFTER),
                lambda: time.sleep(0.003),
                lambda: (sample := sink.emit("try-pull-sample", 0)) and number_of(sample)])()
        player.set_state(Gst.State.PLAYING)
        player.get_state(PATIENCE * Gst.SECOND)
        assert player.seek(1, Gst.Format.TIME, Gst.SeekFlags.FLUSH, Gst.SeekType.SET, 90 * PERIOD,
                           Gst.SeekType.SET, -1)
        assert list(map(number_of, rest(player)))[-5:] == list(range(95, 100))
        assert texts(player, Gst.MessageType.ERROR) == []


def test_a_recording_is_known_by_its_content_and_can_be_recorded_again(run, flight, tmp_path):
    shutil.copy(flight, tmp_path / "capture.bin")
    run(*f"gst-launch-1.0 thermalsrc name=t location=capture.bin metadata-rows=true t.temperature ! "
        f"{ENCODERS['ffv1']} ! matroskamux ! filesink location=again.mkv".split())
    with playing(f"thermalsrc name=t location={tmp_path}/again.mkv t.temperature ! {SINK}") as player:
        samples = rest(player)
    assert list(map(number_of, samples)) == list(range(100))
    assert list(map(utc_of, samples)) == pytest.approx(NOON + numpy.arange(100) / 25, abs=1e-4)


def test_frames_that_the_recorder_dropped_are_a_warning(run, tmp_path):
    noise(300).tofile(tmp_path / "raw")
    with playing(f"thermalsrc name=t location={tmp_path}/raw {RAW} metadata-rows=true t.temperature ! "
                 f"identity name=drops ! {ENCODERS['huffyuv']} ! matroskamux ! "
                 f"filesink location={tmp_path}/r.mkv", Gst.State.READY) as recorder:
        recorder.get_by_name("drops").get_static_pad("sink").add_probe(
            Gst.PadProbeType.BUFFER, lambda _, info: Gst.PadProbeReturn.DROP
            if 25 <= info.get_buffer().offset < 269 else Gst.PadProbeReturn.OK)
        recorder.set_state(Gst.State.PLAYING)
        assert recorder.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, Gst.MessageType.EOS)
    printed = run("thermal-tool", "export", "r.mkv", "%d.tiff").stderr
    assert "244 frames" in printed and "0.96 s and 10.76 s" in printed
