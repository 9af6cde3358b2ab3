// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>

#include "media/handles.hpp"
#include "stream/wire_stream.hpp"

// What thermalsrc's two pads carry.
namespace thermal {

enum class PadKind { Image, Temperature };
inline constexpr std::array kPadKinds{PadKind::Image, PadKind::Temperature};

constexpr const char* pad_name(PadKind kind) {
  return kind == PadKind::Image ? "image" : "temperature";
}

inline bool carries(const Layout& layout, PadKind kind) {
  return kind == PadKind::Image ? layout.has_image() : layout.has_temperature();
}

GstStaticPadTemplate* pad_template(PadKind kind);
GstVideoFormat video_format(PadKind kind, Pixels image);
GstVideoInfo video_info(PadKind kind, const FrameFormat& format);
Owned<GstCaps> caps_of(PadKind kind, const FrameFormat& format);

}  // namespace thermal
