// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "wire/recognition.hpp"

// Receivers offer few pixel formats, so a fourcc only says how bytes are stored, not what they mean.
namespace thermal::v4l2 {

/// A fourcc that neither converts nor drops anything.
struct PixelFormat {
  /// Packed14 has four samples in seven bytes. Nv16 and Nv61 have the second byte of each pair in one plane,
  /// and the first in another.
  enum class Storage { Plain, Packed14, Nv16, Nv61 };

  uint32_t fourcc;
  SampleFormat samples;
  int bits;  ///< Significant bits per sample.
  Storage storage = Storage::Plain;

  [[nodiscard]] bool has_planes() const { return storage == Storage::Nv16 || storage == Storage::Nv61; }
  /// Bytes per pixel after unpacking.
  [[nodiscard]] size_t pixel_bytes() const { return samples == SampleFormat::Octets ? 1 : 2; }
  [[nodiscard]] bool keeps_all_of(const Layout& layout) const;
};

/// Null for a format that changes bytes.
const PixelFormat* find_pixel_format(uint32_t fourcc);
/// The pixel formats that can hold a layout's bytes, the best match first.
std::vector<PixelFormat> pixel_formats_for(const Layout& layout);

std::string fourcc_name(uint32_t fourcc);
/// Parses a fourcc. Throws an Error that lists the supported pixel formats if it is not one of them.
uint32_t fourcc_named(std::string name);

}  // namespace thermal::v4l2
