"""thermalpalette's denoise, on real frames and on known ones."""

import re

import numpy
import pytest


@pytest.fixture
def grey(run, tmp_path):
    """The frames through thermalpalette in greys, and the log."""
    def paint(frames, properties, scale=None, kind="gray16-le"):
        frames.tofile(tmp_path / "raw")
        height, width = frames.shape[-2:]
        log = run("gst-launch-1.0", "-m", *(
            f"filesrc location=raw ! rawvideoparse format={kind} width={width} height={height} ! "
            f"thermalpalette palette=white-hot temperature-scale={scale or 0} {properties} ! "
            "video/x-raw,format=RGBx ! filesink location=out").split()).stdout
        return numpy.fromfile(tmp_path / "out", "u1").reshape(-1, height, width, 4)[..., 1].astype(float), log
    return paint


def grain(picture):
    """What a blur of four pixels takes away, as a share of the picture's contrast."""
    weights = numpy.exp(-numpy.arange(-12, 13) ** 2 / 32)
    blurred = picture
    for axis in (0, 1):
        blurred = numpy.apply_along_axis(numpy.convolve, axis, blurred, weights / weights.sum(), "valid")
    return (picture[12:-12, 12:-12] - blurred).std() / numpy.ptp(numpy.percentile(picture, [1, 99]))


def noisy(frames, level=3000, deviation=4):
    return numpy.random.default_rng(1).normal(level, deviation, (frames, 48, 64))


def test_a_real_wall_is_as_clean_as_the_cameras_own_picture_from_one_frame(grey, reference):
    both = numpy.fromfile(reference / "frames/topdon_stacked_256x384.bin", "<u2").reshape(2, 192, 256)
    cameras = grain((both[0] & 255).astype(float))
    before, after = (grain(grey(both[1], f"denoise={strength}", 1 / 64)[0][0]) for strength in (0, 0.5))
    assert cameras == pytest.approx(0.014, abs=0.001) and before > 1.8 * cameras and after <= cameras


def test_a_still_scene_gets_calmer_over_time(grey):
    shown, _ = grey(noisy(30).round().astype("<u2"), "denoise=0.5 agc=manual range-min=2950 range-max=3050")
    # The mean of nine pixels has a third of their noise, and a level is 100 / 255 counts.
    assert shown[0].std() == pytest.approx(4 / 3 * 2.55, rel=0.2) and shown[-1].std() < 0.75 * shown[0].std()


@pytest.mark.parametrize("contrast", [32, 200])
def test_a_moving_hot_pixel_keeps_its_contrast_and_leaves_no_trail(grey, contrast):
    words = noisy(40)
    path = (numpy.arange(10, 40), numpy.full(30, 20), numpy.arange(10, 40))
    words[path] = 3000 + contrast
    shown, _ = grey(words.round().astype("<u2"), "denoise=0.5 agc=manual range-min=2950 range-max=3205")
    assert shown[path] - 50 == pytest.approx([contrast] * 30, abs=1)
    behind = shown[path[0][1:], 20, path[2][:-1]] - 50
    assert abs(behind.mean()) < 1 and numpy.abs(behind).max() < 6


def test_an_edge_stays_as_steep(grey):
    words = noisy(1)
    words[..., 32:] += 40
    shown, _ = grey(words.round().astype("<u2"), "denoise=0.5 agc=manual range-min=2950 range-max=3205")
    assert shown[0, :, 30:34].mean(0) == pytest.approx([50, 50, 90, 90], abs=1)


def test_grey_input_is_filtered_too(grey):
    shown, _ = grey(noisy(1, 128).round().astype("u1"), "denoise=0.5", kind="gray8")
    assert shown.mean() == pytest.approx(128, abs=0.3) and shown.std() == pytest.approx(4 / 3, rel=0.25)


def test_readings_do_not_change(grey):
    words = noisy(5).round().astype("<u2")
    log = grey(words, "denoise=1 post-messages=true interval=0")[1]
    for name, wanted in (("min", words.min((1, 2))), ("max", words.max((1, 2)))):
        assert [float(text) for text in re.findall(rf" {name}=\(double\)(\d+)", log)] == list(wanted)
