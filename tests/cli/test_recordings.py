"""Recordings that other programs have made, cut or joined, and export's choice of frames."""

import re
import resource
import struct
import time

import numpy
import pytest
import readers
from gstreamer import Gst, playing, pull
from processes import Background, wait_until
from recordings import ENCODERS, NOON, RAW, noise, record_at

HUFFYUV = ENCODERS["huffyuv"]


@pytest.fixture
def export(run, tmp_path):
    """Returns the frames and the warnings."""
    def run_export(path, *options):
        folder = tmp_path / f"out{len(list(tmp_path.glob('out*')))}"
        warnings = run("thermal-tool", "export", path, folder / "%03d.tiff", *options).stderr
        return readers.exported(folder), warnings
    return run_export


@pytest.fixture
def sent(tmp_path):
    words = noise(100)
    words.tofile(tmp_path / "raw")
    return words


def launch(run, line):
    run("gst-launch-1.0", *line.split())


def numbers_of(frames, sent):
    """Which of the frames that were sent these are."""
    known = {(words / 10 - 273.15).astype("f4").round(2).tobytes(): number
             for number, words in enumerate(sent)}
    return [known[celsius.round(2).tobytes()] for _, celsius in frames]


@pytest.mark.parametrize("encoder", [*ENCODERS.values(), None])
@pytest.mark.parametrize("options, numbers", [
    ("--from 1 --to 1.2", range(25, 30)), ("--from 0.5 --every 1", [13, 38, 63, 88]),
    ("--to 0.1", [0, 1, 2]), ("--every 0.7", [0, 18, 35, 53, 70, 88])])
def test_from_to_and_every(run, export, sent, encoder, options, numbers):
    if encoder:
        launch(run, f"thermalsrc name=t location=raw {RAW} t.temperature ! {encoder} ! matroskamux ! "
               "filesink location=r.mkv")
    frames, _ = export(*(["r.mkv"] if encoder else ["raw", *RAW.split()]), *options.split(),
                       "--start", "2026-05-17T12:00:00Z")
    assert numbers_of(frames, sent) == list(numbers)
    assert [taken for taken, _ in frames] == pytest.approx([NOON + number / 25 for number in numbers],
                                                           abs=1e-4)


def test_a_part_that_is_not_there(run, sent):
    for options, cause in (("--from 5", "no frame between"), ("--from 2 --to 1", "later than")):
        assert cause in run("thermal-tool", "export", "raw", "%d.tiff", *RAW.split(), *options.split(),
                            status=1).stderr


def test_every_decodes_only_the_frames_that_it_needs(export, sent, tmp_path):
    record_at(tmp_path / "r.mkv", sent, NOON + numpy.arange(100) / 25)
    damaged = bytearray((tmp_path / "r.mkv").read_bytes())
    for number, (_, offset, _, _) in enumerate(readers.packets(tmp_path / "r.mkv", 0)):
        damaged[offset + 500] ^= number % 25 != 0
    (tmp_path / "r.mkv").write_bytes(damaged)
    frames, warnings = export("r.mkv", "--every", 1)
    # A decoded frame would have shown its damage.
    assert numbers_of(frames, sent) == [0, 25, 50, 75] and warnings == ""
    assert "between 0.00 s and 1.00 s. About 24 frames are left out" in export("r.mkv")[1]


def test_an_erased_block_costs_only_its_cluster(export, reference):
    path = reference / "cases/recordings/erased-block.mkv"
    frames, warnings = export(path)
    found = readers.words(path, 1, (120, 160))
    assert len(frames) == len(found) == 44
    assert numpy.abs([celsius for _, celsius in frames] - (found / 10 - 273.15)).max() < 1e-4
    assert "is damaged between 0.28 s and 0.52 s. About 5 frames" in warnings


@pytest.mark.parametrize("name, warning", [
    ("no-checksums-damaged", "has no checksums"), ("no-checksums-damaged", "6280 C, which no scene can"),
    ("joined-two-calibrations", "the later temperatures are wrong"),
    ("remuxed-by-mkvmerge", "is not certain. Another program (libebml")])
def test_old_recordings_that_may_mislead_say_so(export, reference, name, warning):
    assert warning in export(reference / f"cases/recordings/{name}.mkv")[1]


def test_start_ends_the_doubt_about_a_date(export, reference):
    _, warnings = export(reference / "cases/recordings/remuxed-by-mkvmerge.mkv", "--start",
                         "2026-05-17T12:00:00Z")
    assert "not certain" not in warnings


def test_a_trim_without_rows_is_a_warning(run, export, sent):
    launch(run, f"thermalsrc name=t location=raw {RAW} t.temperature ! avenc_ffv1 gop-size=1 slices=4 ! "
           "matroskamux ! filesink location=r.mkv")
    assert export("r.mkv")[1] == ""
    run(*"ffmpeg -v error -ss 2 -i r.mkv -map_metadata 0 -c copy trimmed.mkv".split())
    assert "is not certain. Another program (Lavf" in export("trimmed.mkv")[1]
    # Metadata rows would make that time look certain.
    run(*"thermal-tool record trimmed.mkv again.mkv".split())
    assert {taken for taken, _ in export("again.mkv")[0]} == {None}


@pytest.mark.parametrize("rows", ["false", "true"])
def test_a_second_camera_that_starts_late_is_a_warning_without_rows(export, sent, tmp_path, rows):
    camera = f"location={tmp_path}/raw {RAW} metadata-rows={rows} num-buffers=5"
    pipeline = Gst.parse_launch(
        f"matroskamux name=mux ! filesink location={tmp_path}/r.mkv "
        f"thermalsrc name=t {camera} t.temperature ! avenc_ffv1 slices=4 ! mux.video_0 "
        f"thermalsrc name=u {camera} u.temperature ! avenc_ffv1 slices=4 name=late ! mux.video_1")
    pipeline.get_by_name("late").get_static_pad("src").set_offset(6 * Gst.SECOND)
    pipeline.set_state(Gst.State.PLAYING)
    assert pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS)
    pipeline.set_state(Gst.State.NULL)
    assert ("tracks start at different times" in export("r.mkv", "--track", 0)[1]) == (rows == "false")


def test_a_calibration_that_changes_while_recording(export, sent, tmp_path):
    with playing(
            "appsrc name=in format=time caps=video/x-raw,format=GRAY16_LE,width=64,height=48,"
            "framerate=25/1 ! "
            f"avenc_ffv1 slices=4 ! matroskamux ! filesink location={tmp_path}/r.mkv") as pipeline:
        source = pipeline.get_by_name("in")
        for number, scale in enumerate([0.1] * 3 + [0.11] * 3):
            text = f"temperature-scale:{scale}/temperature-offset:0"
            source.send_event(Gst.Event.new_tag(Gst.TagList.new_from_string(
                f'taglist, title="thermalsrc\\ {text}", comment="{text}"')))
            buffer = Gst.Buffer.new_wrapped(sent[number].tobytes())
            buffer.pts = number * Gst.SECOND // 25
            source.emit("push-buffer", buffer)
            time.sleep(0.05)
        source.emit("end-of-stream")
        assert pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS)
    assert "The calibration changed while" in export("r.mkv")[1]


@pytest.mark.parametrize("rows", ["false", "true"])
def test_thermalsrc_warns_when_its_calibration_changes_without_rows(run, tmp_path, rows):
    with playing(f'thermalsrc name=t metadata-rows={rows} source="appsrc name=in" t.temperature ! '
                 "appsink name=out sync=false") as pipeline:
        for model, size in (("c256 --format mipi", "width=512,height=192"), ("tiny1",
                                                                             "width=256,height=384")):
            run("thermal-tool", "simulate", "--model", *model.split(), "--frames", 1, "--video", model)
            source = pipeline.get_by_name("in")
            source.props.caps = Gst.Caps.from_string(f"video/x-raw,format=YUY2,{size},framerate=25/1")
            source.emit("push-buffer", Gst.Buffer.new_wrapped((tmp_path / model).read_bytes()))
            pull(pipeline)
        warnings = iter(lambda: pipeline.get_bus().pop_filtered(Gst.MessageType.WARNING), None)
        texts = "".join(warning.parse_warning()[0].message for warning in warnings)
    assert ("a recording holds only one" in texts) == (rows == "false")


def test_a_file_that_was_never_finished_has_its_calibration_in_the_tracks_name(export, tmp_path):
    line = ("thermalsrc name=t device=sim t.temperature ! avenc_ffv1 slices=4 ! matroskamux ! "
            "filesink location=r.mkv")
    with Background(tmp_path, "gst-launch-1.0", *line.split()) as recorder:
        wait_until(lambda: (tmp_path / "r.mkv").exists() and (tmp_path / "r.mkv").stat().st_size > 200_000)
        recorder.process.terminate()
        recorder.process.wait()
    frames, warnings = export("r.mkv")
    assert frames[0][1].max() == pytest.approx(85, abs=0.4) and "is cut off" in warnings


def test_an_alarm_clip_through_appsrc_has_degrees_and_times(export, thermal, tmp_path):
    before = time.time()
    with playing(
            "thermalsrc name=t device=sim metadata-rows=true t.temperature ! appsink name=out") as camera:
        samples = [pull(camera) for _ in range(5)]
    assert thermal.sample_save(samples[2], None, str(tmp_path / "live.tiff"), None)
    with playing("appsrc name=in format=time ! avenc_ffv1 ! matroskamux ! "
                 f"filesink location={tmp_path}/clip.mkv") as clip:
        for sample in samples:
            clip.get_by_name("in").emit("push-sample", sample)
        clip.get_by_name("in").emit("end-of-stream")
        assert clip.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS)
    frames, warnings = export("clip.mkv")
    (taken, celsius), = readers.exported(tmp_path)
    assert len(frames) == 5 and warnings == "" and celsius.max() == pytest.approx(85, abs=0.4)
    assert before < taken < time.time() and frames[2][0] == taken and (frames[2][1] == celsius).all()


def test_a_clock_that_is_set_during_a_flight_is_a_warning_and_start_mends_it(export, sent, tmp_path):
    true = NOON + numpy.arange(100) / 25
    record_at(tmp_path / "r.mkv", sent, true - 3600 * (numpy.arange(100) < 40))
    assert "clock was moved by 3600 s before the frame at 1.60 s" in export("r.mkv")[1]
    frames, warnings = export("r.mkv", "--start", "2026-05-17T12:00:00Z")
    assert [taken for taken, _ in frames] == pytest.approx(true, abs=1e-4) and warnings == ""


def test_start_also_mends_a_clock_that_was_set_while_the_camera_was_lost(export, sent, tmp_path):
    seconds = numpy.arange(100) / 25 + 30 * (numpy.arange(100) >= 40)
    record_at(tmp_path / "r.mkv", sent, NOON + seconds - 3600 * (numpy.arange(100) < 40), seconds=seconds)
    frames, _ = export("r.mkv", "--start", "2026-05-17T12:00:00Z")
    assert [taken for taken, _ in frames] == pytest.approx(NOON + seconds, abs=1e-4)


@pytest.mark.parametrize("compression", ["none", "zlib"])
def test_a_join_and_a_trim_keep_each_frames_time(run, export, sent, tmp_path, compression):
    true = NOON + numpy.arange(100) / 25 + 600 * (numpy.arange(100) >= 50)
    record_at(tmp_path / "a.mkv", sent[:50], true[:50])
    record_at(tmp_path / "b.mkv", sent[50:], true[50:])
    run(*f"mkvmerge -q -o joined.mkv --compression 0:{compression} a.mkv + b.mkv".split())
    run(*"ffmpeg -v error -ss 1 -i joined.mkv -c copy trimmed.mkv".split())
    for words in (["joined.mkv"], ["joined.mkv", "--start", "2026-05-17T12:00:00Z"], ["trimmed.mkv"]):
        frames, warnings = export(*words)
        numbers = numbers_of(frames, sent)
        assert numbers == list(range(numbers[0], 100)) and (numbers[0] > 0) == (words == ["trimmed.mkv"])
        assert [taken for taken, _ in frames] == pytest.approx(true[numbers], abs=1e-4) and warnings == ""

    frames, warnings = export("joined.mkv", "--start", "2026-05-17T12:00:00Z", "--from", 3.9)
    assert [taken for taken, _ in frames] == pytest.approx(true[98:], abs=1e-4) and warnings == ""

    (tmp_path / "cat.mkv").write_bytes((tmp_path / "a.mkv").read_bytes() + (tmp_path / "b.mkv").read_bytes())
    frames, warnings = export("cat.mkv")
    assert len(frames) == 50 and "Join recordings with mkvmerge" in warnings


def test_other_tracks_and_a_muxer_that_streams_are_no_damage(run, export, sent, tmp_path):
    record_at(tmp_path / "a.mkv", sent, NOON + numpy.arange(100) / 25)
    (tmp_path / "s.vtt").write_text(f"WEBVTT\n\n{'name' * 20}\n00:01.000 --> 00:02.000 align:start\nHot\n")
    run(*"mkvmerge -q -o subtitled.mkv a.mkv s.vtt".split())
    run(*"ffmpeg -v error -i a.mkv -f lavfi -t 4 -i sine -c:v copy -c:a flac -live 1 streamed.mkv".split())
    for name in ("subtitled.mkv", "streamed.mkv"):
        frames, warnings = export(name)
        assert numbers_of(frames, sent) == list(range(100)) and warnings == ""


def test_a_damaged_time_in_the_last_cluster_is_no_time(run, export, sent, tmp_path):
    launch(run, f"thermalsrc name=t location=raw {RAW} t.temperature ! avenc_ffv1 gop-size=1 slices=4 ! "
           "matroskamux ! filesink location=r.mkv")
    damaged = bytearray((tmp_path / "r.mkv").read_bytes())
    damaged[damaged.index(b"\xe7\x82", damaged.rindex(bytes.fromhex("1f43b675"))) + 2] ^= 0x40
    (tmp_path / "r.mkv").write_bytes(damaged)
    frames, warnings = export("r.mkv")
    times = [taken for taken, _ in frames if taken]
    assert len(frames) == 100 and 80 < len(times) < 100 and numpy.diff(times) == pytest.approx(0.04, abs=1e-4)
    assert "timestamps are damaged" in warnings


def test_a_crop_on_purpose_is_no_damage(run, export, sent):
    launch(run, f"thermalsrc name=t location=raw {RAW} metadata-rows=true num-buffers=3 t.temperature ! "
           f"videocrop left=4 bottom=12 ! {HUFFYUV} ! matroskamux ! filesink location=r.mkv")
    frames, warnings = export("r.mkv")
    assert numbers_of(frames, sent[:, :44, 4:]) == [0, 1, 2] and "has no checksums" in warnings


def test_a_damaged_width_is_mended_by_the_tags(export, sent, tmp_path):
    record_at(tmp_path / "r.mkv", sent[:5], [NOON] * 5)
    whole = (tmp_path / "r.mkv").read_bytes()
    (tmp_path / "r.mkv").write_bytes(whole.replace(b"\xb0\x81\x40", b"\xb0\x81\x44", 1))
    assert (tmp_path / "r.mkv").read_bytes() != whole
    assert numbers_of(export("r.mkv")[0], sent) == [0, 1, 2, 3, 4]


def test_frames_of_15000x15000_are_refused_under_a_memory_cap(run, tmp_path):
    launch(
        run, "videotestsrc num-buffers=1 ! video/x-raw,format=GRAY16_LE,width=320,height=320 ! avenc_ffv1 ! "
        "matroskamux ! filesink location=r.mkv")
    sized, count = re.subn(rb"([\xb0\xba]\x82)\x01\x40", lambda found: found[1] + struct.pack(">H", 15000),
                           (tmp_path / "r.mkv").read_bytes(), count=4)
    assert count >= 2
    (tmp_path / "r.mkv").write_bytes(sized)
    cap = 400 << 20
    result = run("thermal-tool", "export", "r.mkv", "a.tiff", status=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (cap, cap)))
    assert "15000x15000, and the limit is 4096x4096" in result.stderr
