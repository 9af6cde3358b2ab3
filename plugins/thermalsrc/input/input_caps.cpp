// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/input/input_caps.hpp"

#include "base/text.hpp"

namespace thermal {
namespace {

constexpr const char* kMediaType = "application/x-thermal-frames";

int int_field(const GstStructure* structure, const char* name) {
  int value = 0;
  gst_structure_get_int(structure, name, &value);
  return value;
}

SampleFormat sample_format_of(GstVideoFormat format) {
  switch (format) {
    case GST_VIDEO_FORMAT_GRAY8:
      return SampleFormat::Octets;
    case GST_VIDEO_FORMAT_GRAY16_LE:
    case GST_VIDEO_FORMAT_GRAY16_BE:
      return SampleFormat::Words;
    case GST_VIDEO_FORMAT_UYVY:
    case GST_VIDEO_FORMAT_NV16:
    case GST_VIDEO_FORMAT_NV61:
      return SampleFormat::Uyvy;
    case GST_VIDEO_FORMAT_YUY2:
      return SampleFormat::Yuy2;
    default:
      throw Error(
          Error::Kind::Stream,
          cat("The source delivers ", gst_video_format_to_string(format),
              ", a format that does not keep the module's bytes. End the source with a capsfilter for "
              "GRAY8, GRAY16_LE, UYVY, YUY2, NV16, NV61 or Bayer."));
  }
}

TransportFormat parse_video_caps(const GstCaps* caps) {
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps)) {
    throw Error(Error::Kind::Stream,
                "The source's video caps are incomplete. Give them a format, a width and a height.");
  }
  const SampleFormat samples = sample_format_of(GST_VIDEO_INFO_FORMAT(&info));
  TransportFormat parsed{
      {static_cast<size_t>(info.width) * (samples == SampleFormat::Octets ? 1 : 2), info.height, samples},
      static_cast<size_t>(info.stride[0])};
  parsed.transport.big_endian = GST_VIDEO_INFO_FORMAT(&info) == GST_VIDEO_FORMAT_GRAY16_BE;
  if (GST_VIDEO_INFO_FIELD_ORDER(&info) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST) {
    parsed.transport.fields = Fields::TopFirst;
  }
  if (GST_VIDEO_INFO_FIELD_ORDER(&info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST) {
    parsed.transport.fields = Fields::BottomFirst;
  }
  return parsed;
}

TransportFormat parse_bayer_caps(const GstStructure* structure) {
  // "bggr" has bytes; "bggr14le" and the like have words.
  const gchar* format = gst_structure_get_string(structure, "format");
  const bool words = format != nullptr && std::string_view(format).size() > 4;
  const size_t row_bytes = static_cast<size_t>(int_field(structure, "width")) * (words ? 2 : 1);
  return {{row_bytes, int_field(structure, "height"), words ? SampleFormat::Words : SampleFormat::Octets},
          GST_ROUND_UP_4(row_bytes)};
}

TransportFormat parse_own_caps(const GstStructure* structure) {
  TransportFormat parsed{
      {static_cast<size_t>(int_field(structure, "row-bytes")), int_field(structure, "rows"),
       static_cast<SampleFormat>(int_field(structure, "samples"))},
      static_cast<size_t>(int_field(structure, "stride"))};
  if (const int fields = int_field(structure, "fields"); fields >= 0) {
    parsed.transport.fields = static_cast<Fields>(fields);
  }
  if (const int model = int_field(structure, "model"); model > 0)
    parsed.transport.model = &models().at(model - 1);
  parsed.transport.picture_rows = int_field(structure, "picture-rows");
  return parsed;
}

}  // namespace

Owned<GstCaps> caps_of(const TransportFormat& input) {
  const Transport& transport = input.transport;
  return Owned<GstCaps>(gst_caps_new_simple(
      kMediaType,                                                                         //
      "row-bytes", G_TYPE_INT, static_cast<int>(transport.row_bytes),                     //
      "rows", G_TYPE_INT, transport.rows,                                                 //
      "samples", G_TYPE_INT, static_cast<int>(transport.samples),                         //
      "fields", G_TYPE_INT, transport.fields ? static_cast<int>(*transport.fields) : -1,  //
      "model", G_TYPE_INT,
      transport.model != nullptr ? static_cast<int>(transport.model - models().data()) + 1 : 0,  //
      "picture-rows", G_TYPE_INT, transport.picture_rows,                                        //
      "stride", G_TYPE_INT, static_cast<int>(input.stride),                                      //
      "framerate", GST_TYPE_FRACTION, input.rate.numerator, input.rate.denominator, nullptr));
}

std::optional<TransportFormat> parse_input_caps(const GstCaps* caps) {
  const GstStructure* structure = gst_caps_get_structure(caps, 0);
  std::optional<TransportFormat> parsed;
  if (gst_structure_has_name(structure, kMediaType)) parsed = parse_own_caps(structure);
  if (gst_structure_has_name(structure, "video/x-raw")) parsed = parse_video_caps(caps);
  if (gst_structure_has_name(structure, "video/x-bayer")) parsed = parse_bayer_caps(structure);
  if (!parsed || parsed->transport.row_bytes == 0 || parsed->transport.rows <= 0) return std::nullopt;
  gst_structure_get_fraction(structure, "framerate", &parsed->rate.numerator, &parsed->rate.denominator);
  return parsed;
}

bool prefer_words(GstPad* pad, GstQuery* query) {
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  const Owned<GstCaps> offered(gst_pad_peer_query_caps(pad, filter));
  const Owned<GstCaps> words(gst_caps_from_string("video/x-raw,format={GRAY16_LE,GRAY16_BE}"));
  const Owned<GstCaps> best(gst_caps_intersect_full(words.get(), offered.get(), GST_CAPS_INTERSECT_FIRST));
  if (gst_caps_is_any(offered.get()) || gst_caps_is_empty(best.get())) return false;
  gst_query_set_caps_result(query, best.get());
  return true;
}

}  // namespace thermal
