// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "media/handles.hpp"

namespace thermal {

inline bool is_grey16(const GstVideoInfo& info) {
  return GST_VIDEO_INFO_IS_GRAY(&info) && GST_VIDEO_INFO_COMP_DEPTH(&info, 0) == 16;
}

/// Unset unless the caps are fixed and describe 16-bit grey.
inline std::optional<GstVideoInfo> grey16_info(const GstCaps* caps) {
  GstVideoInfo info;
  const bool fits =
      caps != nullptr && gst_caps_is_fixed(caps) && gst_video_info_from_caps(&info, caps) && is_grey16(info);
  return fits ? std::optional(info) : std::nullopt;
}

/// An input buffer's pixels. 8-bit luma and aligned GRAY16_LE are read in place; other words are converted
/// into `scratch`.
class InputPlane {
 public:
  /// `picture` leaves out the metadata rows, if there are any.
  InputPlane(const GstVideoInfo& info, GstBuffer* buffer, const std::optional<Rect>& picture,
             std::vector<uint16_t>& scratch);

  [[nodiscard]] const AnyPlane& plane() const { return plane_; }

 private:
  [[nodiscard]] AnyPlane whole_plane(const GstVideoInfo& info, std::vector<uint16_t>& scratch) const;

  MappedFrame frame_;
  AnyPlane plane_;
};

}  // namespace thermal
