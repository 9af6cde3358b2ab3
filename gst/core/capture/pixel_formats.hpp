// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <span>
#include <string>

#include "wire/recognition.hpp"

// Receivers know few formats, so a fourcc is only a carrier of the module's bytes.
namespace thermal::v4l2 {

/// A fourcc that neither converts nor drops anything.
struct PixelFormat {
  uint32_t fourcc;
  SampleFormat samples;
  int bits;             ///< That a sample keeps.
  bool packed = false;  ///< Four 14-bit samples in seven bytes.

  /// Once unpacked.
  [[nodiscard]] size_t pixel_bytes() const { return samples == SampleFormat::Octets ? 1 : 2; }
  [[nodiscard]] bool keeps_all_of(const Layout& layout) const;
};

std::span<const PixelFormat> pixel_formats();
/// Null for a format that changes bytes.
const PixelFormat* find_pixel_format(uint32_t fourcc);
/// Those that can carry a layout, the most natural first.
std::vector<PixelFormat> pixel_formats_for(const Layout& layout);

std::string fourcc_name(uint32_t fourcc);
/// Throws an Error that lists the carriers, if this names none.
uint32_t fourcc_named(std::string name);

}  // namespace thermal::v4l2
