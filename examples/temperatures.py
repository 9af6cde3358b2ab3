#!/usr/bin/python3
"""Print the coldest and the hottest point of 20 frames. Give a camera or a recording; the default is sim."""

import itertools
import sys

import gst_thermal
import numpy

try:
    with gst_thermal.open(sys.argv[1] if len(sys.argv) > 1 else "sim") as frames:
        for frame in itertools.islice(frames, 20):
            print(f"{frame.seconds:.2f} s: {numpy.nanmin(frame.celsius):.1f} to "
                  f"{numpy.nanmax(frame.celsius):.1f} C")
except gst_thermal.Error as error:
    sys.exit(str(error))
