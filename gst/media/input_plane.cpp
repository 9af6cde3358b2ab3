// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/input_plane.hpp"

namespace thermal {

InputPlane::InputPlane(const GstVideoInfo& info, GstBuffer* buffer, const std::optional<Rect>& picture,
                       std::vector<uint16_t>& scratch)
    : frame_(info, buffer, GST_MAP_READ), plane_(whole_plane(info, scratch)) {
  if (picture) plane_ = plane_.crop(*picture);
}

AnyPlane InputPlane::whole_plane(const GstVideoInfo& info, std::vector<uint16_t>& scratch) const {
  const Plane rows = frame_.plane(0);
  if (GST_VIDEO_INFO_COMP_DEPTH(&info, 0) == 8) {
    return GreyPlane{rows.data,
                     rows.stride,
                     info.width,
                     info.height,
                     GST_VIDEO_INFO_COMP_PSTRIDE(&info, 0),
                     static_cast<int>(GST_VIDEO_INFO_COMP_POFFSET(&info, 0))};
  }
  const bool swaps = GST_VIDEO_INFO_FORMAT(&info) == GST_VIDEO_FORMAT_GRAY16_BE;
  if (!swaps && reinterpret_cast<uintptr_t>(rows.data) % 2 == 0 && rows.stride % 2 == 0) {
    return WordPlane{reinterpret_cast<const uint16_t*>(rows.data), rows.stride / 2, info.width, info.height};
  }

  const auto width = static_cast<size_t>(info.width);
  scratch.resize(width * info.height);
  for (int y = 0; y < info.height; ++y) std::memcpy(&scratch[y * width], rows.row(y), 2 * width);
  if (swaps) {
    for (uint16_t& word : scratch) word = std::rotl(word, 8);
  }
  return WordPlane{scratch.data(), info.width, info.width, info.height};
}

}  // namespace thermal
