"""Recordings that are damaged anywhere, from a seed. THERMAL_FIRST_SEED=1000 tries other places."""

import bisect
import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy
import pytest
import readers
from gstreamer import PATIENCE, Gst, playing
from recordings import utc_of, words_of

FIRST_SEED = int(os.environ.get("THERMAL_FIRST_SEED", 0))
CLUSTER = re.escape(bytes.fromhex("1f43b675"))
CAMERA = "model=micro3 width=64 height=48 framerate=50"
OLD_RECIPE = ("gst-launch-1.0 thermalsrc name=t device=sim num-buffers=120 " + CAMERA + "/1 t.temperature ! "
              "avenc_ffv1 gop-size=1 slices=4 ! matroskamux streamable=true ! filesink location=whole.mkv")


def damage(whole, seed, headers):
    """Returns the damaged bytes, and the first and the last offset that were hit."""
    choose = random.Random(seed)
    kind = ("erased", "zeroed", "random", "bit", "bit", "cut")[seed % 6]
    # Nearly all bytes are pixels, so half the seeds aim at the structure.
    start = choose.choice(headers) if seed // 6 % 2 else choose.randrange(len(whole))
    if kind == "cut":
        return whole[:start], start, len(whole)
    size = min({"bit": 1, "random": choose.randint(1, 40)}.get(kind, choose.choice([512, 4096, 65536])),
               len(whole) - start)
    bytes_ = {"erased": b"\xff" * size, "zeroed": bytes(size), "random": choose.randbytes(size),
              "bit": bytes([whole[start] ^ 1 << choose.randrange(8)])}[kind]
    return whole[:start] + bytes_ + whole[start + size:], start, start + size - 1


class Original:
    def __init__(self, run, track):
        self.bytes = (run.folder / "whole.mkv").read_bytes()
        assert run("thermal-tool", "export", "whole.mkv", "whole/%03d.tiff").stderr == ""
        frames = readers.exported(run.folder / "whole")
        self.times = [taken for taken, _ in frames]
        self.means = numpy.array([celsius.mean(dtype=float) for _, celsius in frames])
        self.numbers = {celsius.tobytes(): number for number, (_, celsius) in enumerate(frames)}
        self.clusters = [found.start() for found in re.finditer(CLUSTER, self.bytes)]
        self.offsets = [offset for _, offset, _, _ in readers.packets(run.folder / "whole.mkv", track)]
        sent = readers.words(run.folder / "whole.mkv", track, (48, 64)) / 10 - 273.15
        assert numpy.abs(sent - [celsius for _, celsius in frames]).max() < 1e-4
        assert len(self.numbers) == len(self.offsets) > 100 and len(self.clusters) > 3
        self.headers = [start + step for start in self.clusters * 20 for step in range(16)]
        self.headers += [start + step for start in self.offsets for step in range(-3, 4)]

    def spared(self, first, last):
        """The frames of the clusters that were not hit."""
        def cluster(offset):
            return bisect.bisect(self.clusters, offset)
        return {number for number, offset in enumerate(self.offsets)
                if not cluster(first) <= cluster(offset) <= cluster(last)}

    def check(self, frames, tolerance=0):
        """Returns their numbers. It fails for a frame or a time that is wrong."""
        numbers = [self.numbers.get(celsius.tobytes()) for _, celsius in frames]
        assert None not in numbers
        for number, (taken, _) in zip(numbers, frames):
            assert tolerance and taken is None or abs(taken - self.times[number]) <= max(tolerance, 1e-3)
        return numbers


def next_frame(sink):
    """It keeps no sample, since appsink complains of one that is kept across a seek."""
    sample = sink.emit("try-pull-sample", PATIENCE * Gst.SECOND)
    return sample and (utc_of(sample), (words_of(sample) * 0.1 - 273.15).astype("f4"))


def check_seeks(path, original, choose, exported, tolerance):
    """After a seek, thermalsrc gives what export has found from there on, and nothing that is wrong."""
    with playing(f"thermalsrc name=t location={path} t.temperature ! "
                 "appsink name=out sync=false max-buffers=1", Gst.State.PAUSED) as player:
        player.get_state(PATIENCE * Gst.SECOND)
        player.set_state(Gst.State.PLAYING)
        sink = player.get_by_name("out")
        for _ in range(8):
            start = choose.randrange(len(original.times))
            assert player.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, start * Gst.SECOND // 50)
            frames = list(filter(None, (next_frame(sink) for _ in range(15))))
            assert len(frames) == 15 or sink.props.eos
            numbers = original.check(frames, tolerance)
            assert numbers == sorted(set(numbers))
            # The camera's frames are not exactly on the grid, and a lost first frame moves it.
            later = [number for number in exported if number > start + exported[0] + 1]
            assert {number for number in later if len(frames) < 15 or number <= numbers[-1]} <= set(numbers)


def check_export(run, original, seed, headers, tolerance=0):
    damaged, first, last = damage(original.bytes, seed, headers)
    (run.folder / f"{seed}.mkv").write_bytes(damaged)
    result = subprocess.run(["thermal-tool", "export", f"{seed}.mkv", f"{seed}/%03d.tiff"], cwd=run.folder,
                            capture_output=True, text=True, timeout=60)
    note = f"seed {seed}, bytes {first} to {last}: {result.stderr}"
    assert result.returncode in (0, 1), note
    try:
        numbers = original.check(readers.exported(run.folder / str(seed)), tolerance)
    except AssertionError as error:
        raise AssertionError(note) from error
    assert numbers == sorted(set(numbers)), note
    assert first < original.clusters[0] or original.spared(first, last) <= set(numbers), note
    # A stream has no length, so nothing shows a cut that falls exactly between two frames.
    is_clean_cut = tolerance and len(damaged) < len(original.bytes)
    assert len(numbers) == len(original.times) or "thermal-tool: " in result.stderr or is_clean_cut, note
    if numbers:
        try:
            check_seeks(run.folder / f"{seed}.mkv", original, random.Random(seed), numbers, tolerance)
        except AssertionError as error:
            raise AssertionError(note) from error
    return len(numbers)


@pytest.mark.parametrize("codec", ["huffyuv", "ffv1"])
def test_neither_export_nor_playback_gives_a_wrong_temperature_or_time(run, tmp_path, codec):
    run("thermal-tool", "record", "sim", "whole.mkv", "--codec", codec, "--seconds", 2.4, *CAMERA.split())
    original = Original(run, 1)
    seeds = range(FIRST_SEED, FIRST_SEED + 36)
    headers = original.headers + list(range(original.clusters[0]))
    counts = [check_export(run, original, seed, headers) for seed in seeds]
    assert sum(count < len(original.times) for count in counts) > 20

    played = json.loads(run(sys.executable, Path(__file__).with_name("play_recordings.py"), f"avdec_{codec}",
                            *(f"{seed}.mkv" for seed in seeds), env=os.environ | {"G_DEBUG": ""}).stdout)
    saved = 0
    for seed, means in zip(seeds, played):
        assert all(numpy.abs(original.means - mean).min() < 1e-5 for mean in means), seed
        saved += len(original.check(readers.exported(tmp_path / f"{seed}.played")))
    assert min(saved, sum(map(len, played))) > 1000


def test_nor_does_export_of_a_recording_without_rows(run):
    run(*OLD_RECIPE.split())
    original = Original(run, 0)
    # Its header and its timestamps have no checksum. A time that is off by less than a frame stays in order.
    counts = [check_export(run, original, seed, original.headers[:-7 * 30], tolerance=0.021)
              for seed in range(FIRST_SEED, FIRST_SEED + 36)]
    assert sum(count < len(original.times) for count in counts) > 20
