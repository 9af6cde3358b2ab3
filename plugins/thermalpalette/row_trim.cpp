// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/row_trim.hpp"

namespace thermal {
namespace {

void set_size(GstStructure* structure, FrameSize size) {
  gst_structure_set(structure, "width", G_TYPE_INT, size.width, "height", G_TYPE_INT, size.height, nullptr);
}

}  // namespace

bool RowTrim::set(FrameSize frame, FrameSize picture) {
  const std::scoped_lock lock(mutex_);
  const bool changes = picture != (frame == frame_ ? picture_ : frame);
  frame_ = frame;
  picture_ = picture;
  return changes;
}

FrameSize RowTrim::picture_of(FrameSize frame) const {
  const std::scoped_lock lock(mutex_);
  return frame == frame_ ? picture_ : frame;
}

Owned<GstCaps> RowTrim::to_picture(const GstCaps* input) const {
  Owned<GstCaps> caps(gst_caps_copy(input));
  for (guint i = 0; i < gst_caps_get_size(caps.get()); ++i) {
    GstStructure* structure = gst_caps_get_structure(caps.get(), i);
    FrameSize frame;
    if (gst_structure_get_int(structure, "width", &frame.width) &&
        gst_structure_get_int(structure, "height", &frame.height)) {
      set_size(structure, picture_of(frame));
    }
  }
  return caps;
}

Owned<GstCaps> RowTrim::to_input(Owned<GstCaps> picture) const {
  const std::scoped_lock lock(mutex_);
  if (frame_ == picture_) return picture;
  const Owned<GstCaps> size(gst_caps_new_empty_simple("video/x-raw"));
  set_size(gst_caps_get_structure(size.get(), 0), picture_);
  GstCaps* with_rows = gst_caps_make_writable(gst_caps_intersect(picture.get(), size.get()));
  for (guint i = 0; i < gst_caps_get_size(with_rows); ++i)
    set_size(gst_caps_get_structure(with_rows, i), frame_);
  return Owned<GstCaps>(gst_caps_merge(with_rows, picture.release()));
}

}  // namespace thermal
