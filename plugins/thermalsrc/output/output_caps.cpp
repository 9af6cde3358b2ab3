// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/output_caps.hpp"

#include "stream/metadata_rows.hpp"

namespace thermal {

GstStaticPadTemplate* pad_template(PadKind kind) {
  static GstStaticPadTemplate image = GST_STATIC_PAD_TEMPLATE(
      "image", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("{ UYVY, YUY2, GRAY8 }")));
  static GstStaticPadTemplate temperature = GST_STATIC_PAD_TEMPLATE(
      "temperature", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("GRAY16_LE")));
  return kind == PadKind::Image ? &image : &temperature;
}

GstVideoFormat video_format(PadKind kind, Pixels image) {
  if (kind == PadKind::Temperature) return GST_VIDEO_FORMAT_GRAY16_LE;
  return image == Pixels::Uyvy   ? GST_VIDEO_FORMAT_UYVY
         : image == Pixels::Yuy2 ? GST_VIDEO_FORMAT_YUY2
                                 : GST_VIDEO_FORMAT_GRAY8;
}

GstVideoInfo video_info(PadKind kind, const FrameFormat& format) {
  const Layout& layout = format.layout;
  GstVideoInfo info;
  const int rows =
      kind == PadKind::Temperature && format.metadata_rows ? metadata_row_count(layout.width) : 0;
  gst_video_info_set_format(&info, video_format(kind, layout.image), layout.width, layout.height + rows);
  info.fps_n = format.rate.numerator;
  info.fps_d = format.rate.denominator;
  if (GST_VIDEO_INFO_IS_YUV(&info)) {
    gst_video_colorimetry_from_string(&info.colorimetry, GST_VIDEO_COLORIMETRY_BT601);
    // Outside BT.656, modules use all of 0..255 for Y.
    if (layout.packing->format != Format::Bt656) info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  }
  if (layout.fields != Fields::Progressive) {
    info.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
    GST_VIDEO_INFO_FIELD_ORDER(&info) = layout.fields == Fields::TopFirst
                                            ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
                                            : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  }
  if (layout.packing->format == Format::Bt656 && layout.width == 720) {
    // ITU-R BT.601 sampling of a 4:3 picture.
    info.par_n = layout.height == 576 ? 12 : 10;
    info.par_d = 11;
  }
  return info;
}

Owned<GstCaps> caps_of(PadKind kind, const FrameFormat& format) {
  GstVideoInfo info = video_info(kind, format);
  Owned<GstCaps> caps(gst_video_info_to_caps(&info));
  if (kind == PadKind::Temperature && format.calibration) {
    gst_caps_set_simple(caps.get(), "temperature-scale", G_TYPE_DOUBLE, format.calibration->scale,  //
                        "temperature-offset", G_TYPE_DOUBLE, format.calibration->offset, nullptr);
  }
  return caps;
}

}  // namespace thermal
