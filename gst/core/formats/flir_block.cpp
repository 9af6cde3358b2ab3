// SPDX-License-Identifier: LGPL-2.1-or-later
// The layout is the one that ExifTool's FLIR module reads. What is not set is zero.
#include "formats/flir_block.hpp"

#include <algorithm>

#include "formats/metadata.hpp"
#include "render/paint/surface.hpp"

namespace thermal {
namespace {

constexpr int kZeroCount = 128;
/// FFF cannot mark a pixel as invalid, so such pixels get the lowest count that readers accept.
constexpr int kNoData = kZeroCount + 1;
/// The largest gains at which 200 and 550 C fit 16 bits.
constexpr double kFineGain = 1'270'000;
constexpr double kUsualGain = 305'000;
/// The lower end of the range that the file declares. kNoData reads as colder than this.
constexpr double kRangeEnd = kZeroCelsius - 100;

void put_floats(Bytes& record, size_t at, std::initializer_list<double> values) {
  for (const double value : values) {
    store(&record[at], static_cast<float>(value));
    at += sizeof(float);
  }
}

void put_big_endian(Bytes& block, size_t at, std::initializer_list<size_t> values) {
  for (const size_t value : values) {
    store(&block[at], __builtin_bswap32(static_cast<uint32_t>(value)));
    at += sizeof(uint32_t);
  }
}

void put_text(Bytes& record, size_t at, std::string_view text) {
  std::memcpy(&record[at], text.data(), text.size());
}

Bytes starting_with_geometry(size_t size, const WordPlane& words) {
  Bytes record(size);
  store<uint16_t>(record.data(), 2);  // Bytes a pixel.
  store<uint16_t>(&record[0x02], words.width);
  store<uint16_t>(&record[0x04], words.height);
  store<uint16_t>(&record[0x0C], words.width - 1);
  store<uint16_t>(&record[0x10], words.height - 1);
  store<uint16_t>(&record[0x12], 16);
  return record;
}

Bytes palette_info(const Palette& palette) {
  constexpr size_t kColours = 224;
  Bytes record(0x70 + 3 * kColours);
  const auto put_colour = [&](size_t at, Rgb colour) {
    const auto [y, cb, cr] = SurfaceFormat{PixelOrder::I420}.components(colour);
    store(&record[at], std::array{y, cr, cb});
  };
  store<uint32_t>(record.data(), kColours);
  // Six colours: above and below the displayed span, above and below the range, and two isotherms.
  for (size_t i = 0; i < 6; ++i) put_colour(0x06 + 3 * i, i % 2 == 0 ? palette.back() : palette.front());
  record[0x1B] = 2;
  put_text(record, 0x50, kCameraName);
  for (size_t i = 0; i < kColours; ++i)
    put_colour(0x70 + 3 * i, palette[(i * 255 + kColours / 2) / (kColours - 1)]);
  return record;
}

}  // namespace

void FlirBlocks::choose_constants(const Still& still) {
  const double hottest =
      std::fmax(still.conversion.value(simd::best().stats(still.words).max) + kZeroCelsius, 1);
  const double most = (UINT16_MAX - kZeroCount) / PlanckCurve().count(hottest);
  const double gain =
      most >= kFineGain && !is_sequence_ ? kFineGain : std::clamp(std::floor(most), 1.0, kUsualGain);
  if (!counts_.empty() && gain == curve_.gain && still.conversion == conversion_) return;

  has_changed_constants_ = has_changed_constants_ || (!counts_.empty() && gain != curve_.gain);
  curve_ = {gain, kZeroCount};
  conversion_ = still.conversion;
  counts_.assign(UINT16_MAX + 1, kNoData);
  for (int word = conversion_.first_valid_word(); word <= UINT16_MAX; ++word) {
    if (const double celsius = conversion_.value(word); !std::isnan(celsius))
      counts_[word] = count_of(celsius + kZeroCelsius);
  }
}

uint16_t FlirBlocks::count_of(double kelvin) const {
  return static_cast<uint16_t>(
      std::lround(std::clamp<double>(curve_.count(std::fmax(kelvin, 1.0)), kNoData + 1, UINT16_MAX)));
}

Bytes FlirBlocks::camera_info(const Still& still, const Curve& shown) const {
  constexpr double kRoom = kZeroCelsius + 20;
  Bytes record = starting_with_geometry(2476, still.words);
  // Emissivity, distance, reflected, air and window temperatures, and the window's transmission. At any
  // distance but 0, readers would correct for air once more.
  put_floats(record, 0x20, {1, 0, kRoom, kRoom, kRoom, 1});
  put_floats(record, 0x3C, {0.5});  // Humidity.
  store<uint32_t>(&record[0x50], 1);
  put_floats(record, 0x58, {curve_.gain, PlanckCurve::kB, 1});              // R1, B and F.
  put_floats(record, 0x70, {0.006569, 0.01262, -0.002276, -0.00667, 1.9});  // The atmosphere's model.
  // The range, and where it clips, warns and saturates.
  for (size_t at = 0x90; at < 0xB0; at += 8) put_floats(record, at, {curve_.kelvin(UINT16_MAX), kRangeEnd});
  put_text(record, 0xD4, kCameraName);
  for (const size_t at : {0x308, 0x450}) {  // O and R2.
    store<int32_t>(&record[at], -kZeroCount);
    put_floats(record, at + 4, {1});
  }
  store<uint16_t>(&record[0x310], count_of(kRangeEnd));
  store<uint16_t>(&record[0x312], UINT16_MAX);
  const int low = count_of(conversion_.value(shown.word_at(0)) + kZeroCelsius);
  const int high = count_of(conversion_.value(shown.word_at(255)) + kZeroCelsius);
  store<int32_t>(&record[0x338], (low + high) / 2);
  store<int32_t>(&record[0x33C], high - low);
  put_floats(record, 0x368, {1, 1});  // The values that FLIR's cameras write.
  if (still.date) {
    const int64_t milliseconds = still.date->time_since_epoch().count();
    store(&record[0x384], static_cast<uint32_t>(milliseconds / 1000));
    store(&record[0x388], static_cast<uint32_t>(milliseconds % 1000));
  }
  store(&record[0x464], static_cast<uint16_t>(std::lround(std::min(still.rate, 65535.0))));
  return record;
}

Bytes FlirBlocks::raw_data(const WordPlane& words) const {
  constexpr size_t kGeometry = 32;
  Bytes record = starting_with_geometry(kGeometry + size_t{2} * words.width * words.height, words);
  uint8_t* next = &record[kGeometry];
  for (int y = 0; y < words.height; ++y) {
    for (int x = 0; x < words.width; ++x, next += 2) store(next, counts_[words.row(y)[x]]);
  }
  return record;
}

Bytes FlirBlocks::block_of(const Still& still, const Curve& shown, const Palette& palette) {
  constexpr size_t kHeader = 64;
  constexpr size_t kEntry = 32;
  constexpr size_t kEntries = 14;
  choose_constants(still);
  Bytes block(kHeader + kEntries * kEntry);
  put_text(block, 0, "FFF");
  put_text(block, 4, kCameraName);
  put_big_endian(block, 0x14, {100, kHeader, kEntries, 2});  // Version, directory and the next id.
  size_t entry = kHeader;
  const auto add = [&](size_t type, size_t subtype, size_t version, const Bytes& record) {
    put_big_endian(block, entry, {type << 16 | subtype, version, 1, block.size(), record.size()});
    append(block, record);
    entry += kEntry;
  };
  add(0x20, 1, 0x6F, camera_info(still, shown));
  add(0x22, 1, 0x68, palette_info(palette));
  add(0x01, 2, 0x65, raw_data(still.words));
  return block;
}

}  // namespace thermal
