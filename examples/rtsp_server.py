#!/usr/bin/python3
"""Serve a thermal camera's colours as H.264 over RTSP."""

import argparse
import signal

import gi

gi.require_version("Gst", "1.0")
gi.require_version("GstRtsp", "1.0")
gi.require_version("GstRtspServer", "1.0")
from gi.repository import GLib, Gst, GstRtsp, GstRtspServer  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1",
                        help="where to listen; 0.0.0.0 lets anyone on the network watch")
    parser.add_argument("--port", default="8554")
    parser.add_argument("--camera", default="device=sim", help="properties of thermalsrc")
    options = parser.parse_args()

    Gst.init(None)
    factory = GstRtspServer.RTSPMediaFactory()
    factory.set_launch(
        f"( thermalsrc name=t {options.camera} t.temperature ! thermalpalette overlay=scale+max ! "
        "video/x-raw,format=I420 ! x264enc tune=zerolatency speed-preset=veryfast key-int-max=25 ! "
        "rtph264pay name=pay0 config-interval=-1 )")
    # A camera can be opened only once, so all clients share one pipeline.
    factory.set_shared(True)
    # Over UDP, the server would open further ports on every address.
    factory.set_protocols(GstRtsp.RTSPLowerTrans.TCP)
    server = GstRtspServer.RTSPServer(address=options.address, service=options.port)
    server.get_mount_points().add_factory("/thermal", factory)
    if server.attach(None) == 0:
        parser.exit(1, f"Cannot listen on {options.address}:{options.port}. Choose another --port.\n")
    print(f"rtsp://{options.address}:{server.get_bound_port()}/thermal", flush=True)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
