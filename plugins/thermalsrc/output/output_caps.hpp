// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <optional>

#include "common/handles.hpp"
#include "wire/layout.hpp"

// What thermalsrc's two pads carry.
namespace thermal {

enum class Content { Image, Temperature };
inline constexpr std::array kContents{Content::Image, Content::Temperature};

constexpr const char* pad_name(Content content) {
  return content == Content::Image ? "image" : "temperature";
}

inline bool carries(const Layout& layout, Content content) {
  return content == Content::Image ? layout.has_image() : layout.has_temperature();
}

/// Everything that a frame's caps depend on.
struct FrameFormat {
  Layout layout;
  Rate rate;
  std::optional<Calibration> calibration;
  bool operator==(const FrameFormat&) const = default;
};

GstStaticPadTemplate* pad_template(Content content);
GstVideoFormat video_format(Content content, Pixels image);
GstVideoInfo video_info(Content content, const FrameFormat& format);
Owned<GstCaps> caps_of(Content content, const FrameFormat& format);

}  // namespace thermal
