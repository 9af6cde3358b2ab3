// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/metadata_rows.hpp"

#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

namespace thermal {
namespace {

constexpr std::array<uint8_t, 8> kRowsSignature = {'G', 'S', 'T', 'T', 'H', 'E', 'R', 'M'};
constexpr uint8_t kRowsVersion = 1;
constexpr uint16_t kSettingsPendingFlag = 1;
/// The index is the stored number.
constexpr std::array kStoredStatuses = {FrameStatus::Valid, FrameStatus::Repeated, FrameStatus::Shutter,
                                        FrameStatus::Filler, FrameStatus::Damaged};

/// The record as it is stored. The project builds only for little-endian processors.
struct StoredRecord {
  std::array<uint8_t, 8> signature = kRowsSignature;
  uint16_t width = 0;
  uint16_t height = 0;
  uint8_t version = kRowsVersion;
  uint8_t status = 0;
  uint16_t flags = 0;
  double scale = 0;
  double offset = 0;
  int64_t utc = 0;
  uint64_t number = 0;
  uint64_t reserved = 0;
  uint32_t picture_crc = 0;
  uint32_t record_crc = 0;
};
using RecordBytes = std::array<uint8_t, 64>;
constexpr int kRecordBits = 8 * sizeof(RecordBytes);

uint32_t crc_of_record(const StoredRecord& record) {
  return crc32(0, std::bit_cast<RecordBytes>(record).data(), offsetof(StoredRecord, record_crc));
}

/// Of the little-endian words, row after row without padding.
uint32_t crc_of_picture(const WordView& picture) {
  const bool is_plain = picture.x_step == 2 && !picture.big_endian;
  const auto row_bytes = 2 * static_cast<size_t>(picture.width);
  // zlib is several times as fast on one long run as on short rows.
  if (is_plain && picture.y_step == static_cast<ptrdiff_t>(row_bytes))
    return crc32_z(0, picture.data, row_bytes * picture.height);
  std::vector<uint16_t> row(is_plain ? 0 : picture.width);
  uLong crc = 0;
  for (int y = 0; y < picture.height; ++y) {
    for (size_t x = 0; x < row.size(); ++x) row[x] = picture.at(static_cast<int>(x), y);
    crc = crc32_z(crc, is_plain ? picture.place(0, y) : reinterpret_cast<const uint8_t*>(row.data()),
                  row_bytes);
  }
  return crc;
}

/// Unset unless the rows below the picture begin with the signature.
std::optional<StoredRecord> read_record_below(const WordView& picture) {
  RecordBytes bytes{};
  for (size_t index = 0; index < bytes.size(); ++index) {
    for (int bit = 0; bit < 8; ++bit) {
      const int word = 8 * static_cast<int>(index) + bit;
      bytes.at(index) |= (picture.at(word % picture.width, picture.height + word / picture.width) & 1) << bit;
    }
    if (index < kRowsSignature.size() && bytes.at(index) != kRowsSignature.at(index)) return std::nullopt;
  }
  return std::bit_cast<StoredRecord>(bytes);
}

FrameRecord frame_record_of(const StoredRecord& stored) {
  const Calibration calibration{stored.scale, stored.offset};
  return {.status = stored.status < kStoredStatuses.size() ? kStoredStatuses.at(stored.status)
                                                           : FrameStatus::Damaged,
          .settings_pending = (stored.flags & kSettingsPendingFlag) != 0,
          .calibration = calibration.valid() ? std::optional(calibration) : std::nullopt,
          .utc = stored.utc > 0 ? std::optional(Nanoseconds(stored.utc)) : std::nullopt,
          .number = stored.number};
}

/// One of the eight ways in which videoflip can lay a frame out.
struct Orientation {
  bool transposed;
  bool mirrored;
  bool upside_down;
};

WordView upright_view(WordView view, Orientation orientation) {
  if (orientation.transposed) {
    std::swap(view.x_step, view.y_step);
    std::swap(view.width, view.height);
  }
  view.data =
      view.place(orientation.mirrored ? view.width - 1 : 0, orientation.upside_down ? view.height - 1 : 0);
  if (orientation.mirrored) view.x_step = -view.x_step;
  if (orientation.upside_down) view.y_step = -view.y_step;
  return view;
}

std::optional<MetadataRows> find_rows_in(const WordView& frame, Orientation orientation) {
  WordView picture = upright_view(frame, orientation);
  const int rows = metadata_row_count(picture.width);
  picture.height -= rows;
  const auto stored = picture.height > 0 ? read_record_below(picture) : std::nullopt;
  if (!stored) return std::nullopt;
  const bool is_sound = stored->record_crc == crc_of_record(*stored);
  const bool has_same_width = stored->width == picture.width;
  // A crop at the right leaves the signature and cuts the rest, which is no damage.
  if (!is_sound && !has_same_width) return std::nullopt;

  const int first = orientation.upside_down ? rows : 0;
  MetadataRows found{.picture = orientation.transposed ? Rect{first, 0, picture.height, picture.width}
                                                       : Rect{0, first, picture.width, picture.height},
                     .record_crc = stored->record_crc,
                     .upright = picture};
  if (is_sound) found.record = frame_record_of(*stored);
  if (has_same_width && stored->height == picture.height) found.picture_crc = stored->picture_crc;
  return found;
}

}  // namespace

int metadata_row_count(int width) {
  return 2 * ((kRecordBits / 2 - 1) / width + 1);
}

void write_metadata_rows(const Plane& words, int width, int height, const FrameRecord& record) {
  StoredRecord stored{.width = static_cast<uint16_t>(width),
                      .height = static_cast<uint16_t>(height),
                      .status = static_cast<uint8_t>(std::ranges::find(kStoredStatuses, record.status) -
                                                     kStoredStatuses.begin()),
                      .flags = record.settings_pending ? kSettingsPendingFlag : uint16_t{0},
                      .scale = record.calibration ? record.calibration->scale : 0,
                      .offset = record.calibration ? record.calibration->offset : 0,
                      .utc = record.utc.value_or(Nanoseconds()).count(),
                      .number = record.number,
                      .picture_crc = crc_of_picture({words.data, 2, words.stride, width, height})};
  stored.record_crc = crc_of_record(stored);

  for (int row = 0; row < metadata_row_count(width); ++row)
    std::memcpy(words.row(height + row), words.row(height - 1), 2 * static_cast<size_t>(width));
  const auto bytes = std::bit_cast<RecordBytes>(stored);
  for (int bit = 0; bit < kRecordBits; ++bit) {
    uint8_t& low_byte = words.row(height + bit / width)[ptrdiff_t{2} * (bit % width)];
    low_byte = (low_byte & 0xFE) | (bytes.at(bit / 8) >> bit % 8 & 1);
  }
}

bool MetadataRows::is_intact() const {
  return record && (!picture_crc || *picture_crc == crc_of_picture(upright));
}

std::optional<MetadataRows> find_metadata_rows(const WordView& frame) {
  if (frame.width <= 0 || frame.height <= 0) return std::nullopt;
  for (int way = 0; way < 8; ++way) {
    if (auto found = find_rows_in(frame, {(way & 4) != 0, (way & 2) != 0, (way & 1) != 0})) return found;
  }
  return std::nullopt;
}

}  // namespace thermal
