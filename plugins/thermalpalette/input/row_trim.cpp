// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/input/row_trim.hpp"

#include "stream/metadata_rows.hpp"

namespace thermal {
namespace {

void set_size(GstStructure* structure, FrameSize size) {
  gst_structure_set(structure, "width", G_TYPE_INT, size.width, "height", G_TYPE_INT, size.height, nullptr);
}

}  // namespace

Owned<GstCaps> with_metadata_rows(const GstCaps* pictures) {
  Owned<GstCaps> frames(gst_caps_new_empty());
  for (guint i = 0; i < gst_caps_get_size(pictures); ++i) {
    const GstStructure* picture = gst_caps_get_structure(pictures, i);
    FrameSize size;
    if (!gst_structure_get_int(picture, "width", &size.width) ||
        !gst_structure_get_int(picture, "height", &size.height) || size.width < 1 ||
        size.height > G_MAXUINT16) {
      continue;
    }
    GstStructure* frame = gst_structure_copy(picture);
    set_size(frame, {size.width, size.height + metadata_row_count(size.width)});
    gst_caps_append_structure(frames.get(), frame);
  }
  return frames;
}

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
