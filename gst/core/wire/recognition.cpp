// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/recognition.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace thermal {
namespace {

template <class Keep>
std::vector<Layout> only(std::vector<Layout> layouts, Keep keep) {
  std::erase_if(layouts, [&](const Layout& layout) { return !keep(layout); });
  return layouts;
}

bool is_yuv(Pixels pixels) {
  return pixels == Pixels::Uyvy || pixels == Pixels::Yuy2;
}

void apply_driver_format(Layout& layout, const Transport& transport) {
  if (is_yuv(layout.image) && !layout.has_temperature()) {
    if (transport.samples == SampleFormat::Uyvy) layout.image = Pixels::Uyvy;
    if (transport.samples == SampleFormat::Yuy2) layout.image = Pixels::Yuy2;
  }
  if (layout.fields != Fields::Progressive && transport.fields) layout.fields = *transport.fields;
  if (layout.packing->format == Format::Y16) layout.may_be_picture = transport.samples == SampleFormat::Yuy2;
}

std::vector<Layout> sized_by(std::vector<Layout> layouts, const Transport& transport) {
  for (Layout& layout : layouts) {
    const int rows = transport.rows - layout.lines();
    if (layout.has_size() || rows <= 0 || rows > kMaxSize || transport.row_bytes / 2 > kMaxSize) continue;
    layout.width = static_cast<int>(transport.row_bytes / 2);
    layout.height = rows;
    // The camera knows better than the user how many rows of telemetry it sends.
    if (transport.picture_rows == 0 || rows == transport.rows || rows < transport.picture_rows) continue;
    (layout.telemetry_bottom > 0 ? layout.telemetry_bottom : layout.telemetry_top) +=
        rows - transport.picture_rows;
    layout.height = transport.picture_rows;
  }
  return layouts;
}

uint16_t wire_word(const Layout& layout, ByteView frame, const StreamSettings& settings, Point at) {
  const size_t row = layout.first_temperature_row() + at.y;
  const auto word = load<uint16_t>(&frame[row * row_step(layout, settings.stride) +
                                          layout.temperature_offset() + 2 * static_cast<size_t>(at.x)]);
  return settings.byte_swap ? std::rotl(word, 8) : word;
}

}  // namespace

bool fits_lines(const Layout& layout, const LineShape& shape, int stride) {
  const Packing& packing = *layout.packing;
  if (packing.codes == Codes::Never || shape.style.words != (packing.bus != Bus::Bits8)) return false;
  if (packing.bus == Bus::Bits16 && !shape.style.full_width) return false;
  // Word codes read the same with their bytes swapped. Only the blanking shows it.
  if (packing.bus != Bus::Bits14 && shape.blanking_word == std::rotl(packing.blanking(), 8)) return false;
  if (shape.data == layout.line_bytes()) return true;
  return shape.period() == static_cast<size_t>(stride) && shape.data > layout.line_bytes();
}

std::optional<Layout> recognise(const std::vector<Layout>& layouts, const Raster& raster, int stride) {
  std::optional<Layout> best;
  for (const Layout& layout : layouts) {
    if (!fits_lines(layout, raster.shape, stride) || layout.field_lines() != raster.lines) continue;
    // With padded rows, several line lengths fit. Choose the longest.
    if (!best || layout.line_bytes() > best->line_bytes()) best = layout;
  }
  // Nothing in the stream tells the counts of lvcmos from the grey of lvcmos-drc.
  const auto rival = [&](const Layout& other) {
    return other.packing->bus == Bus::Bits14 && other.packing->format != best->packing->format &&
           other.line_bytes() == best->line_bytes() && other.lines() == best->lines();
  };
  if (best && best->packing->bus == Bus::Bits14 && std::ranges::any_of(layouts, rival)) return std::nullopt;
  return best;
}

bool suits(const Layout& layout, SampleFormat samples) {
  switch (samples) {
    case SampleFormat::Octets:
      return layout.packing->bus == Bus::Bits8;
    case SampleFormat::Words:
      return layout.packing->bus != Bus::Bits8;
    case SampleFormat::Uyvy:
    case SampleFormat::Yuy2:
      return is_yuv(layout.image);
    case SampleFormat::Unknown:
      break;
  }
  return true;
}

std::vector<Layout> carried_by(const std::vector<Layout>& layouts, const Transport& transport,
                               const StreamSettings& settings) {
  auto fitting = only(sized_by(layouts, transport), [&](const Layout& layout) {
    const bool padded = settings.stride != 0 && static_cast<size_t>(settings.stride) == transport.row_bytes;
    return layout.wrapping_bytes == 0 && layout.lines() == transport.rows &&
           (layout.line_bytes() == transport.row_bytes || padded);
  });
  // Some receivers split a frame into rows of another length. Allow that only if the user names more.
  if (fitting.empty() &&
      (settings.model != nullptr || settings.width != 0 || settings.wrapping_bytes() != 0)) {
    fitting = filling(layouts, transport.row_bytes * transport.rows, settings.stride, true);
  }
  auto suited = only(fitting, [&](const Layout& layout) { return suits(layout, transport.samples); });
  if (!suited.empty()) fitting = std::move(suited);
  for (Layout& layout : fitting) apply_driver_format(layout, transport);
  return fitting;
}

std::vector<Layout> filling(const std::vector<Layout>& layouts, uint64_t bytes, int stride, bool one_frame) {
  return only(layouts, [&](const Layout& layout) {
    const size_t frame = frame_bytes(layout, stride);
    return bytes == frame || (!one_frame && bytes > 0 && bytes % frame == 0);
  });
}

std::optional<Layout> unambiguous(const std::vector<Layout>& layouts, const StreamSettings& settings) {
  if (layouts.empty()) return std::nullopt;
  const Layout& first = layouts.front();
  if (settings.model == nullptr && first.model != nullptr && first.model->lookalike != nullptr)
    return std::nullopt;
  const bool named = settings.model != nullptr || (settings.format != Format::Auto && settings.width != 0);
  const auto alike = [&](const Layout& other) {
    return other.width == first.width && other.height == first.height && other.image == first.image &&
           other.has_temperature() == first.has_temperature() && other.calibration() == first.calibration();
  };
  return named || std::ranges::all_of(layouts, alike) ? std::optional(first) : std::nullopt;
}

bool starts_with_temperatures(const Layout& layout, ByteView bytes) {
  constexpr size_t kSample = 256;
  constexpr double kColdest = 173;
  constexpr double kHottest = 873;
  constexpr double kLargestStep = 30;
  if (bytes.size() < 2 * kSample) return false;
  const auto kelvin = [&](size_t at) { return load<uint16_t>(&bytes[2 * at]) * layout.kelvin_per_count; };
  size_t fitting = 0;
  for (size_t at = 1; at < kSample; ++at) {
    if (kelvin(at) > kColdest && kelvin(at) < kHottest &&
        std::abs(kelvin(at) - kelvin(at - 1)) < kLargestStep)
      ++fitting;
  }
  return fitting > kSample * 9 / 10;
}

bool is_idle(ByteView bytes) {
  return bytes.size() > 2 && std::equal(bytes.begin() + 2, bytes.end(), bytes.begin());
}

int temperature_word(const Layout& layout, ByteView frame, const StreamSettings& settings, Point at) {
  return (wire_word(layout, frame, settings, at) >> settings.bit_shift) & layout.packing->temperature_mask();
}

bool drops_data_bits(const Layout& layout, ByteView frame, const StreamSettings& settings) {
  if (layout.packing->format != Format::Lvcmos || settings.bit_shift != 0) return false;
  // Unused pins are both low, both high, or random. Count each top-bit pattern, and the large jumps.
  std::array<int64_t, 4> counts{};
  int64_t jumps = 0;
  for (int y = 0; y < layout.height; ++y) {
    int left = wire_word(layout, frame, settings, {0, y});
    for (int x = 0; x < layout.width; ++x) {
      const int word = wire_word(layout, frame, settings, {x, y});
      ++counts.at(word >> 14);
      jumps += std::abs(word - std::exchange(left, word)) > 1 << 13 ? 1 : 0;
    }
  }
  // Real data often has the top bits 01 or 10, and the whole word changes smoothly between neighbours.
  return counts[1] + counts[2] > 20 * jumps;
}

bool looks_like_picture(const Layout& layout, ByteView frame, const StreamSettings& settings) {
  const size_t step = row_step(layout, settings.stride);
  const auto sample = [&](int x, int y) {
    return layout.has_temperature()
               ? temperature_word(layout, frame, settings, {x, y})
               : 8 * frame[y * step + static_cast<size_t>(x) * layout.packing->image_bytes];
  };
  constexpr int kSmallStep = 200;  // Below the 256 that one count becomes when bytes are out of step.
  constexpr int kSeamStep = 300;

  int64_t changes = 0;
  int64_t small_changes = 0;
  for (int x = 1; x < layout.width; ++x) {
    int seam_rows = 0;
    for (int y = 1; y < layout.height; ++y) {
      const int down = std::abs(sample(x, y) - sample(x, y - 1));
      changes += down != 0 ? 1 : 0;
      small_changes += down != 0 && down < kSmallStep ? 1 : 0;
      seam_rows += std::abs(sample(x, y) - sample(x - 1, y)) > kSeamStep ? 1 : 0;
    }
    // Where a capture starts in mid-line, image bytes meet temperatures in the same column of every row.
    if (layout.has_temperature() && layout.has_image() && seam_rows > layout.height * 3 / 4) return false;
  }
  const bool nearly_flat = changes * 20 < static_cast<int64_t>(layout.width) * layout.height;
  return nearly_flat || small_changes * 2 > changes;
}

bool is_blanking(ByteView bytes) {
  return is_idle(bytes) && is_blanking_word(load<uint16_t>(bytes.data()));
}

bool looks_like_grey_bytes(ByteView data, bool byte_swap) {
  constexpr uint8_t kUnusedBits = 0x3C;
  size_t used = 0;
  for (size_t i = 0; i + 1 < data.size(); i += 2) {
    const uint8_t high = data[byte_swap ? i : i + 1];
    used += (high & kUnusedBits) != 0 || (high > 3 && data[i] == data[i + 1]) ? 1 : 0;
  }
  return used > data.size() / 8;
}

}  // namespace thermal
