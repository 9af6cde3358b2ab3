"""Degrees from exported files and recordings, by other people's readers."""

import base64
import datetime
import io
import json
import subprocess

import numpy
import tifffile


def exiftool(*words):
    return subprocess.run(["exiftool", *map(str, words)], check=True, capture_output=True, text=True).stdout


def tags(path):
    """Those of each frame."""
    found = json.loads(exiftool("-json", "-n", "-b", "-ee2", "-G3", path))[0]
    frames = {}
    for key, value in found.items():
        if ":" in key:
            frame, name = key.split(":")
            frames.setdefault(frame, {})[name] = value
    return list(frames.values())


def flir_celsius(frame):
    counts = tifffile.imread(io.BytesIO(base64.b64decode(frame["RawThermalImage"].removeprefix("base64:"))))
    # These leave nothing to correct.
    assert (frame["Emissivity"], frame["ObjectDistance"], frame["IRWindowTransmission"]) == (1, 0, 1)
    radiance = frame["PlanckR2"] * (counts.astype(float) + frame["PlanckO"])
    return frame["PlanckB"] / numpy.log(frame["PlanckR1"] / radiance + frame["PlanckF"]) - 273.15


def celsius(path):
    """Frames, rows and columns."""
    if path.suffix == ".tiff":
        return tifffile.imread(path)[None]
    if path.suffix == ".csv":
        return numpy.loadtxt(path, delimiter=",")[None]
    return numpy.array([flir_celsius(frame) for frame in tags(path)])


def warnings(path):
    return set(exiftool("-validate", "-warning", "-error", "-a", "-s3", "-ee", path).splitlines()[1:])


def exported(folder):
    """The time, in seconds since 1970 or None, and the degrees of each TIFF in a folder."""
    frames = []
    for path in sorted(folder.glob("*.tiff")):
        with tifffile.TiffFile(path) as file:
            exif = file.pages[0].tags["ExifTag"].value
            taken = None
            if "DateTimeOriginal" in exif:
                text = f'{exif["DateTimeOriginal"]}.{exif["SubsecTimeOriginal"]}+0000'
                taken = datetime.datetime.strptime(text, "%Y:%m:%d %H:%M:%S.%f%z").timestamp()
            frames.append((taken, file.asarray()))
    return frames


def packets(path, track):
    """The time, the offset, the size and the key frame flag of each packet, as FFmpeg finds them."""
    found = json.loads(subprocess.run(
        ["ffprobe", "-v", "quiet", "-select_streams", f"v:{track}", "-show_packets", "-of", "json", path],
        check=True, capture_output=True).stdout)["packets"]
    return [(float(one["pts_time"]), int(one["pos"]), int(one["size"]), "K" in one["flags"]) for one in found]


def words(path, track, shape):
    """The pictures of a recording as FFmpeg decodes them, without their metadata rows."""
    raw = subprocess.run(["ffmpeg", *"-v quiet -i".split(), path, "-map", f"0:v:{track}", "-vf",
                          f"crop={shape[1]}:{shape[0]}:0:0", *"-fps_mode passthrough -f rawvideo -".split()],
                         check=True, capture_output=True).stdout
    return numpy.frombuffer(raw, "<u2").reshape(-1, *shape)
