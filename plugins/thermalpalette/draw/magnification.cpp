// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/draw/magnification.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "media/input_plane.hpp"
#include "stream/metadata_rows.hpp"
#include "thermalpalette/input/video_formats.hpp"

namespace thermal {
namespace {

/// Appends to a list what a size, a range or a list of those becomes on the other pad.
void append_scaled(GValue* list, const GValue* size, GstPadDirection from, int factor) {
  const bool is_range = GST_VALUE_HOLDS_INT_RANGE(size);
  if (!is_range && !G_VALUE_HOLDS_INT(size)) return;
  const int64_t min = is_range ? gst_value_get_int_range_min(size) : g_value_get_int(size);
  const int64_t max = is_range ? gst_value_get_int_range_max(size) : min;
  const bool grows = from == GST_PAD_SINK;
  const int64_t low = grows ? min * factor : (min + factor - 1) / factor;
  const int64_t high = grows ? std::min<int64_t>(max, G_MAXINT / factor) * factor : max / factor;
  if (low > high) return;
  GValue scaled = G_VALUE_INIT;
  if (low == high) {
    g_value_set_int(g_value_init(&scaled, G_TYPE_INT), static_cast<int>(low));
  } else {
    gst_value_set_int_range(g_value_init(&scaled, GST_TYPE_INT_RANGE), static_cast<int>(low),
                            static_cast<int>(high));
  }
  gst_value_list_append_and_take_value(list, &scaled);
}

/// False if no size is left.
bool scale_field(GstStructure* structure, const char* field, GstPadDirection from, int factor) {
  const GValue* sizes = gst_structure_get_value(structure, field);
  if (sizes == nullptr) return true;
  g_auto(GValue) list = G_VALUE_INIT;
  g_value_init(&list, GST_TYPE_LIST);
  const bool is_list = GST_VALUE_HOLDS_LIST(sizes);
  for (guint i = 0; i < (is_list ? gst_value_list_get_size(sizes) : 1); ++i) {
    append_scaled(&list, is_list ? gst_value_list_get_value(sizes, i) : sizes, from, factor);
  }
  const guint count = gst_value_list_get_size(&list);
  if (count > 0)
    gst_structure_set_value(structure, field, count == 1 ? gst_value_list_get_value(&list, 0) : &list);
  return count > 0;
}

Owned<GstCaps> magnified(GstPadDirection from, const GstCaps* caps, int factor) {
  Owned<GstCaps> opposite = opposite_caps(from, caps);
  if (factor == 1) return opposite;
  opposite.reset(gst_caps_make_writable(opposite.release()));
  for (guint i = gst_caps_get_size(opposite.get()); i-- > 0;) {
    GstStructure* structure = gst_caps_get_structure(opposite.get(), i);
    // Magnified output is progressive, since its rows are interpolated from both fields.
    gst_structure_remove_fields(structure, "interlace-mode", "field-order", nullptr);
    if (from == GST_PAD_SINK)
      gst_structure_set(structure, "interlace-mode", G_TYPE_STRING, "progressive", nullptr);
    if (!scale_field(structure, "width", from, factor) || !scale_field(structure, "height", from, factor)) {
      gst_caps_remove_structure(opposite.get(), i);
    }
  }
  return opposite;
}

}  // namespace

int Magnification::factor() const {
  int factor = in_force_;
  if (factor == 0) g_object_get(element_, "magnify", &factor, nullptr);
  return factor;
}

Owned<GstCaps> Magnification::opposite(GstPadDirection direction, const GstCaps* caps) const {
  return direction == GST_PAD_SINK ? magnified(direction, trim_.to_picture(caps).get(), factor())
                                   : trim_.to_input(magnified(direction, caps, factor()));
}

bool Magnification::accept(const GstVideoInfo& input, const GstVideoInfo& output) {
  const FrameSize picture = trim_.picture_of({input.width, input.height});
  const int factor = output.width / picture.width;
  if (output.width != factor * picture.width || output.height != factor * picture.height) return false;
  in_force_ = factor;
  return true;
}

void Magnification::follow(int wanted) {
  if (wanted == in_force_) refused_ = 0;
  if (wanted == in_force_ || wanted == refused_) return;
  const Owned<GstCaps> input(gst_pad_get_current_caps(element_->sinkpad));
  if (!input) return;
  if (const auto problem = size_problem(input.get(), wanted)) {
    refused_ = wanted;
    post_warning(GST_ELEMENT(element_),
                 Error(Error::Kind::Settings, cat(*problem, " The picture keeps its size.")));
    return;
  }
  in_force_ = wanted;
  gst_base_transform_reconfigure_src(element_);
}

void Magnification::presume_rows(const GstCaps* input) {
  const auto info = grey16_info(input);
  if (!info || !size_problem(input, factor())) return;
  const FrameSize frame{info->width, info->height};
  const int height = frame.height - metadata_row_count(frame.width);
  if (height > 0) trim_.set(frame, {frame.width, height});
  if (size_problem(input, factor())) trim_.set(frame, frame);
}

void Magnification::follow_picture(const GstVideoInfo& input, const Rect& picture) {
  if (!trim_.set({input.width, input.height}, {picture.width, picture.height})) return;
  const Owned<GstCaps> caps(gst_pad_get_current_caps(element_->sinkpad));
  if (const auto problem = caps ? size_problem(caps.get(), factor()) : std::nullopt) refuse(*problem);
  gst_base_transform_reconfigure_src(element_);
}

void Magnification::explain_refusal(const GstCaps* input) const {
  if (const auto problem = size_problem(input, factor()))
    post_error(GST_ELEMENT(element_), Error(Error::Kind::Settings, *problem));
}

std::optional<std::string> Magnification::size_problem(const GstCaps* input, int factor) const {
  GstVideoInfo info;
  const Owned<GstCaps> picture = trim_.to_picture(input);
  if (!gst_video_info_from_caps(&info, picture.get())) return std::nullopt;
  const Owned<GstCaps> taken(gst_pad_peer_query_caps(element_->srcpad, nullptr));
  const Owned<GstCaps> offered(
      gst_caps_make_writable(magnified(GST_PAD_SINK, picture.get(), factor).release()));
  if (gst_caps_can_intersect(offered.get(), taken.get())) return std::nullopt;
  for (guint i = 0; i < gst_caps_get_size(offered.get()); ++i) {
    gst_structure_remove_fields(gst_caps_get_structure(offered.get(), i), "width", "height", nullptr);
  }
  if (!gst_caps_can_intersect(offered.get(), taken.get())) return std::nullopt;
  return cat(
      "Downstream does not take the ", int64_t{info.width} * factor, "x", int64_t{info.height} * factor,
      " picture that magnify=", factor, " makes of ", info.width, "x", info.height,
      ". Set magnify for a whole multiple, and put videoscale after thermalpalette for any other size.");
}

}  // namespace thermal
