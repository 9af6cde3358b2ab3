"""Recordings with metadata rows, after other programs have cut, joined and damaged them."""

import random
import re

import numpy
import pytest
import readers

CAMERA = "device=sim model=micro3 width=64 height=48 num-buffers=20"


@pytest.fixture
def record(run):
    def to(name, source, encoder="gop-size=1 slices=4"):
        run("gst-launch-1.0", *f"thermalsrc name=t {source} metadata-rows=true t.temperature ! "
            f"avenc_ffv1 {encoder} ! matroskamux ! filesink location={name}".split())
    return to


@pytest.fixture
def exported(run, tmp_path):
    """The time and the degrees of each frame of a recording, and what export has warned of."""
    def of(name):
        printed = run("thermal-tool", "export", name, f"{name}.d/%03d.tiff").stderr
        files = sorted((tmp_path / f"{name}.d").iterdir())
        times = run("exiftool", "-T", "-SubSecDateTimeOriginal", *files).stdout.splitlines()
        return [(time, readers.celsius(path)[0].astype(float).tobytes())
                for time, path in zip(times, files)], printed
    return of


def test_a_trim_and_a_join_keep_each_frames_degrees_and_time(run, record, exported, tmp_path):
    record("a.mkv", CAMERA)
    record("b.mkv", CAMERA + " temperature-scale=0.11")
    run("ffmpeg", *"-v error -ss 0.39 -i a.mkv -c copy trimmed.mkv".split())
    run("mkvmerge", *"-q -o joined.mkv a.mkv + b.mkv".split())
    (first, _), (second, _), (trimmed, _), (joined, warnings) = (
        exported(f"{name}.mkv") for name in ("a", "b", "trimmed", "joined"))
    assert len({time for time, _ in first + second}) == 40
    assert 5 < len(trimmed) < 20 and trimmed == first[-len(trimmed):]
    assert joined == first + second and warnings == ""
    for name, kelvin in (("000", 358.15), ("020", 358.15 * 1.1)):
        celsius = readers.celsius(tmp_path / f"joined.mkv.d/{name}.tiff")[0]
        assert celsius.shape == (48, 64) and celsius.max() + 273.15 == pytest.approx(kelvin, abs=0.5)


def test_damage_that_the_codec_hides_gives_no_wrong_temperature(run, record, exported, tmp_path):
    numpy.random.default_rng(1).integers(2900, 3000, (20, 48, 64), "<u2").tofile(tmp_path / "raw")
    record("whole.mkv", "location=raw format=y16 width=64 height=48 temperature-scale=0.1",
           "gop-size=1 slices=1 slicecrc=0")
    whole, _ = exported("whole.mkv")
    means = [numpy.frombuffer(pixels).mean() for _, pixels in whole]
    sound = (tmp_path / "whole.mkv").read_bytes()
    for seed in range(6):
        choose = random.Random(seed)
        damaged = bytearray(sound)
        for _ in range(4):
            damaged[choose.randrange(len(sound) // 4, len(sound) * 3 // 4)] ^= 1 << choose.randrange(8)
        (tmp_path / f"{seed}.mkv").write_bytes(damaged)
        frames, warnings = exported(f"{seed}.mkv")
        assert set(frames) < set(whole) and "damaged" in warnings
        log = run("gst-launch-1.0", *f"-m filesrc location={seed}.mkv ! matroskademux ! avdec_ffv1 ! "
                  "thermalpalette post-messages=true interval=0 ! fakesink".split()).stdout
        played = [float(text) for text in re.findall(r" mean=\(double\)([-\d.]+)", log)]
        assert len(played) > 3 and max(min(abs(mean - value) for mean in means) for value in played) < 1e-4


def test_plain_words_with_rows_and_a_record_that_is_lost(run, tmp_path):
    words = numpy.random.default_rng(1).integers(2900, 3000, (3, 48, 64), "<u2")
    words.tofile(tmp_path / "raw")
    run("gst-launch-1.0", *"thermalsrc name=t location=raw format=y16 width=64 height=48 metadata-rows=true "
        "temperature-scale=0.1 t.temperature ! filesink location=rows".split())
    frames = numpy.fromfile(tmp_path / "rows", "<u2").reshape(3, 56, 64)
    frames[1, 5, 5] += 1
    frames.tofile(tmp_path / "rows")
    printed = run("thermal-tool", *"export rows %d.csv format=y16 width=64 height=56".split()).stderr
    assert "fail the checksums" in printed and not (tmp_path / "2.csv").exists()
    assert readers.celsius(tmp_path / "1.csv")[0] == pytest.approx(words[2] / 10 - 273.15, abs=0.006)

    frames[0, 48:] = 3000
    frames.tofile(tmp_path / "rows")
    run("gst-launch-1.0", *"filesrc location=rows ! rawvideoparse format=gray16-le width=64 height=56 ! "
        "avenc_ffv1 slices=4 ! matroskamux ! filesink location=r.mkv".split())
    printed = run("thermal-tool", *"export r.mkv r%d.csv temperature-scale=0.1".split()).stderr
    assert "1 of its frames came before the first record" in printed
