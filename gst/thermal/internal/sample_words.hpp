// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/video/video.h>

#include <optional>
#include <vector>

#include "base/bytes.hpp"
#include "base/plane.hpp"
#include "model/models.hpp"

// For the library and the tool. It is not installed.
namespace thermal {

/// A copy of a buffer of 16-bit grey, in our byte order.
struct SampleWords {
  std::vector<uint16_t> words;
  GstVideoInfo info;

  /// Unset for anything else, and for more than kMaxSize.
  static std::optional<SampleWords> of(const GstCaps* caps, GstBuffer* buffer) {
    GstVideoInfo info;
    GstVideoFrame frame;
    if (caps == nullptr || buffer == nullptr || !gst_caps_is_fixed(caps) ||
        !gst_video_info_from_caps(&info, caps))
      return std::nullopt;
    const bool swaps = GST_VIDEO_INFO_FORMAT(&info) == GST_VIDEO_FORMAT_GRAY16_BE;
    if ((!swaps && GST_VIDEO_INFO_FORMAT(&info) != GST_VIDEO_FORMAT_GRAY16_LE) || info.width > kMaxSize ||
        info.height > kMaxSize)
      return std::nullopt;
    SampleWords copy{std::vector<uint16_t>(static_cast<size_t>(info.width) * info.height), info};
    if (!gst_video_frame_map(&frame, &info, buffer, GST_MAP_READ)) return std::nullopt;
    const Plane rows{static_cast<uint8_t*>(frame.data[0]), frame.info.stride[0]};
    const auto width = static_cast<size_t>(info.width);
    for (int y = 0; y < info.height; ++y) std::memcpy(&copy.words[y * width], rows.row(y), 2 * width);
    gst_video_frame_unmap(&frame);
    for (size_t i = 0; swaps && i < copy.words.size(); ++i) copy.words[i] = std::rotl(copy.words[i], 8);
    return copy;
  }

  [[nodiscard]] WordPlane plane() const { return {words.data(), info.width, info.width, info.height}; }
};

}  // namespace thermal
