"""gst_thermal_recorder_new(), as an application uses it. test_record.py tries its files through the tool."""

import gst_thermal
import numpy
import pytest
from gi.repository import GLib
from gstreamer import PATIENCE, Gst, await_message, playing, pull
from processes import wait_until

CAMERA = "thermalsrc name=t device=sim model=micro3 width=64 height=48 framerate=50/1"


def options(text):
    return Gst.Structure.from_string(f"options,{text}")[0]


def add(pipeline, recorder):
    pipeline.add(recorder)
    assert recorder.sync_state_with_parent() and pipeline.get_by_name("both").link(recorder)


def remove(pipeline, recorder):
    pad = recorder.get_static_pad("sink").get_peer()
    pipeline.get_by_name("both").release_request_pad(pad)
    recorder.set_state(Gst.State.NULL)
    pipeline.remove(recorder)


@pytest.mark.parametrize("rows", ["false", "true"])
def test_it_joins_and_leaves_a_running_pipeline_which_loses_no_frame(thermal, tmp_path, rows):
    with playing(f"{CAMERA} metadata-rows={rows} t.temperature ! tee name=both ! appsink name=out sync=false"
                 ) as pipeline:
        seen = [pull(pipeline)]
        closed = []
        for name in "abc":
            recorder = thermal.recorder_new(str(tmp_path / f"{name}.mkv"), None)
            add(pipeline, recorder)
            opened = await_message(pipeline, "thermal-recording", {"state": "opened"})
            assert opened.get_value("location") == str(tmp_path / f"{name}.mkv")
            wait_until(lambda: recorder.props.stats.get_value("written") >= 10)
            remove(pipeline, recorder)
            closed.append(await_message(pipeline, "thermal-recording", {"state": "closed"}))
        pipeline.send_event(Gst.Event.new_eos())
        seen += iter(lambda: pipeline.get_by_name("out").emit("try-pull-sample", PATIENCE * Gst.SECOND), None)
        assert pipeline.get_by_name("t").props.stats.get_value("temperature-dropped") == 0
    live = {sample.get_buffer().offset: thermal.sample_to_celsius(sample, None, None)[0].get_data()
            for sample in seen}
    for name, message in zip("abc", closed):
        frames = list(gst_thermal.open(tmp_path / f"{name}.mkv"))
        assert (len(frames), 0) == (message.get_value("written"), message.get_value("dropped"))
        assert frames[0].seconds == 0 and frames[0].time is not None
        assert all(frame.celsius.tobytes() == live[frame.number] for frame in frames)


def test_it_splits_and_keeps(thermal, tmp_path):
    numpy.random.default_rng(1).integers(2900, 3000, (100, 48, 64), "<u2").tofile(tmp_path / "raw")
    with playing(f"thermalsrc name=t location={tmp_path}/raw format=y16 width=64 height=48 "
                 "temperature-scale=0.1 t.temperature ! tee name=both", Gst.State.READY) as pipeline:
        add(pipeline, thermal.recorder_new(str(tmp_path / "r.mkv"), options("split=1,keep=2")))
        pipeline.set_state(Gst.State.PLAYING)
        assert pipeline.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, Gst.MessageType.EOS)
    numbers = [frame.number for path in sorted(tmp_path.glob("*.mkv")) for frame in gst_thermal.open(path)]
    assert numbers == list(range(50, 100))


def test_a_failure_is_on_the_bus_and_the_camera_goes_on(thermal, tmp_path):
    with playing(f"{CAMERA} t.temperature ! tee name=both ! appsink name=out sync=false drop=true "
                 "max-buffers=1") as pipeline:
        (tmp_path / "card").mkdir()
        recorder = thermal.recorder_new(str(tmp_path / "card/r.mkv"), options("split=1"))
        add(pipeline, recorder)
        await_message(pipeline, "thermal-recording", {"state": "opened"})
        (tmp_path / "card").rename(tmp_path / "gone")
        (tmp_path / "card").touch()
        error = pipeline.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, Gst.MessageType.ERROR)
        assert error.src.has_as_ancestor(recorder) and "card" in error.parse_error()[0].message
        numbers = [pull(pipeline).get_buffer().offset for _ in range(10)]
        remove(pipeline, recorder)
        assert pull(pipeline).get_buffer().offset > numbers[-1]


@pytest.mark.parametrize("name, text, cause", [
    ("r.mp4", "split=1", ".mkv"), ("r.mkv", "keep=3", "split"), ("r.mkv", "spilt=1", "spilt"),
    ("r.mkv", "codec=png", "ffv1"), ("taken.mkv", "codec=ffv1", "overwrite"),
    ("r.mkv", "preview-encoder=absent", "absent")])
def test_what_is_wrong_is_refused_before_a_file_is_made(thermal, tmp_path, name, text, cause):
    (tmp_path / "taken.mkv").write_text("mine")
    with pytest.raises(GLib.Error, match=cause):
        thermal.recorder_new(str(tmp_path / name), options(text))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
