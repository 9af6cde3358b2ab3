// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/input_plane.hpp"
#include "render/paint/surface.hpp"

// Between GStreamer's video formats and the core's.
namespace thermal {

GstStaticPadTemplate* palette_pad_template(GstPadDirection direction);
/// The caps that the other pad can have while the pad of this direction has `caps`.
Owned<GstCaps> opposite_caps(GstPadDirection direction, const GstCaps* caps);

inline bool is_same_picture(const GstVideoInfo& a, const GstVideoInfo& b) {
  return a.width == b.width && a.height == b.height && a.finfo == b.finfo;
}

Surface surface_of(const MappedFrame& frame);

}  // namespace thermal
