// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "base/plane.hpp"
#include "wire/layout.hpp"
#include "wire/line_scanner.hpp"

// Which layout a stream has, from its sync codes or from the frames of its transport.
namespace thermal {

/// The measured geometry of a frame with sync codes.
struct Raster {
  LineShape shape;
  std::array<int, 2> lines{};  ///< Active, with F = 0 and F = 1.

  [[nodiscard]] bool same_as(const Raster& other) const {
    return shape.same_timing(other.shape) && lines == other.lines;
  }
};

bool fits_lines(const Layout& layout, const LineShape& shape, int stride);
std::optional<Layout> recognise(const std::vector<Layout>& layouts, const Raster& raster, int stride);

/// The sample type that a transport reports. It only hints at the bus, since receivers have few formats.
enum class SampleFormat { Unknown, Octets, Words, Uyvy, Yuy2 };

/// An input that delivers whole frames, such as a V4L2 node.
struct Transport {
  size_t row_bytes = 0;
  int rows = 0;
  SampleFormat samples = SampleFormat::Unknown;
  std::optional<Fields> fields;
  bool big_endian = false;
  /// What a USB camera has shown itself to be, where the settings leave that open.
  const Model* model = nullptr;
  /// The rows without any telemetry, if the camera lists that size too. 0 is unknown.
  int picture_rows = 0;

  bool operator==(const Transport&) const = default;
};

/// Whether `samples` is the sample type that a receiver would normally use for this layout.
bool suits(const Layout& layout, SampleFormat samples);
/// The layouts whose frames, without codes, the transport carries.
std::vector<Layout> carried_by(const std::vector<Layout>& layouts, const Transport& transport,
                               const StreamSettings& settings);
/// The layouts whose frames, without codes, make up `bytes`: exactly one frame, or any whole number.
std::vector<Layout> filling(const std::vector<Layout>& layouts, uint64_t bytes, int stride, bool one_frame);
/// The first layout, if the user named it or all the layouts give the same size and temperatures.
std::optional<Layout> unambiguous(const std::vector<Layout>& layouts, const StreamSettings& settings);

inline size_t row_step(const Layout& layout, int stride) {
  return stride != 0 ? static_cast<size_t>(stride) : layout.line_bytes();
}

inline size_t frame_bytes(const Layout& layout, int stride) {
  return layout.wrapping_bytes + row_step(layout, stride) * static_cast<size_t>(layout.lines());
}

/// Whether the first bytes are a scene in the layout's own unit. A YUYV picture reads far hotter, or jumps.
bool starts_with_temperatures(const Layout& layout, ByteView bytes);
/// Whether the bytes repeat one word, as a bus does before the module sends video.
bool is_idle(ByteView bytes);
/// Whether the bytes repeat one blanking word.
bool is_blanking(ByteView bytes);
/// A temperature word of a frame without codes.
int temperature_word(const Layout& layout, ByteView frame, const StreamSettings& settings, Point at);
/// Whether the top two bits, which the 14-bit lvcmos format drops, look like real data.
bool drops_data_bits(const Layout& layout, ByteView frame, const StreamSettings& settings);
/// Whether one frame without codes is a picture that starts at its first byte, rather than noise.
bool looks_like_picture(const Layout& layout, ByteView frame, const StreamSettings& settings);
/// Whether lvcmos-drc data comes from an 8-bit receiver: as words, it would use bits that the bus leaves 0.
bool looks_like_grey_bytes(ByteView data, bool byte_swap);

}  // namespace thermal
