// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/input/video_formats.hpp"

namespace thermal {
namespace {

PixelOrder order_of(GstVideoFormat format) {
  switch (format) {
    case GST_VIDEO_FORMAT_RGBx:
    case GST_VIDEO_FORMAT_RGBA:
      return PixelOrder::Rgbx;
    case GST_VIDEO_FORMAT_RGB:
      return PixelOrder::Rgb;
    case GST_VIDEO_FORMAT_BGR:
      return PixelOrder::Bgr;
    case GST_VIDEO_FORMAT_I420:
      return PixelOrder::I420;
    case GST_VIDEO_FORMAT_NV12:
      return PixelOrder::Nv12;
    default:
      return PixelOrder::Bgrx;
  }
}

}  // namespace

GstStaticPadTemplate* palette_pad_template(GstPadDirection direction) {
  static GstStaticPadTemplate sink = GST_STATIC_PAD_TEMPLATE(
      "sink", GST_PAD_SINK, GST_PAD_ALWAYS,
      GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("{ GRAY16_LE, GRAY16_BE, GRAY8, UYVY, YUY2, I420, NV12 }")));
  static GstStaticPadTemplate source = GST_STATIC_PAD_TEMPLATE(
      "src", GST_PAD_SRC, GST_PAD_ALWAYS,
      GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("{ BGRx, RGBx, BGRA, RGBA, RGB, BGR, I420, NV12 }")));
  return direction == GST_PAD_SINK ? &sink : &source;
}

Owned<GstCaps> opposite_caps(GstPadDirection direction, const GstCaps* caps) {
  const Owned<GstCaps> shapes(gst_caps_copy(caps));
  for (guint i = 0; i < gst_caps_get_size(shapes.get()); ++i) {
    gst_structure_remove_fields(gst_caps_get_structure(shapes.get(), i), "format", "colorimetry",
                                "chroma-site", "temperature-scale", "temperature-offset", nullptr);
  }
  const Owned<GstCaps> possible(gst_static_pad_template_get_caps(
      palette_pad_template(direction == GST_PAD_SINK ? GST_PAD_SRC : GST_PAD_SINK)));
  return Owned<GstCaps>(gst_caps_intersect_full(shapes.get(), possible.get(), GST_CAPS_INTERSECT_FIRST));
}

Surface surface_of(const MappedFrame& frame) {
  const GstVideoInfo& info = frame.get().info;
  Surface surface{{order_of(GST_VIDEO_INFO_FORMAT(&info))}, info.width, info.height};
  if (surface.format.is_yuv()) {
    surface.interlaced = GST_VIDEO_FRAME_IS_INTERLACED(&frame.get()) &&
                         info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE;
    gst_video_color_matrix_get_Kr_Kb(info.colorimetry.matrix, &surface.format.red_weight,
                                     &surface.format.blue_weight);
    surface.format.full_range = info.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255;
  }
  for (int i = 0; i < static_cast<int>(GST_VIDEO_INFO_N_PLANES(&info)); ++i) {
    surface.planes.at(i) = frame.plane(i);
  }
  return surface;
}

}  // namespace thermal
