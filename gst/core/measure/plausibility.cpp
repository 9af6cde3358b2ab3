// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/plausibility.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "simd/kernels.hpp"

namespace thermal {
namespace {

/// Cameras put up to so many rows of parameters above or below the picture.
constexpr int kTelemetryRows = 4;

/// After a trip through 8 bits, each word has two equal bytes, or a low byte of 0.
bool has_lost_low_bytes(const WordPlane& words) {
  bool differs = false;
  for (int y = 0; y < words.height; ++y) {
    for (const uint16_t word : std::span(words.row(y), words.width)) {
      if (word % 257 != 0 && word % 256 != 0) return false;
      differs = differs || word != words.data[0];
    }
  }
  // A handful of pixels can do so by chance.
  return differs && words.width * words.height >= 64;
}

/// "top" or "bottom" if the rows there are full of words below `coldest` and the rest has next to none.
const char* telemetry_side(const Thermogram& frame, int coldest) {
  const int width = frame.words.width();
  const int height = frame.words.height();
  if (height < 4 * kTelemetryRows) return nullptr;
  const Thermogram all_words{frame.words, {}, frame.dead};
  const auto cold_in = [&](int y, int rows) {
    return count_pixels(all_words, {0, y, width, rows}, 0, coldest - 1);
  };
  const int top = cold_in(0, kTelemetryRows);
  const int bottom = cold_in(height - kTelemetryRows, kTelemetryRows);
  const int most = std::max(top, bottom);
  if (most < width / 8 || most < 4 * cold_in(kTelemetryRows, height - 2 * kTelemetryRows)) return nullptr;
  return top > bottom ? "top" : "bottom";
}

/// A row of a YUYV or UYVY picture has chroma in one byte of each word.
bool looks_like_picture_row(std::span<const uint16_t> row) {
  constexpr int kNoColour = 0x80;
  if (std::ranges::all_of(row, [](int word) { return word >> 8 == kNoColour; }) ||
      std::ranges::all_of(row, [](int word) { return (word & 0xFF) == kNoColour; })) {
    // A hot plate may have such words by chance, but it has no contrast, or it would leave that narrow range.
    const auto [low, high] = std::ranges::minmax(row);
    return high - low >= 16;
  }
  // In a YUYV picture with colours, the high bytes are U and V in turns. No lens draws such stripes.
  int stripes = 0;
  const size_t count = std::min<size_t>(row.size(), 34);
  for (size_t x = 2; x < count; ++x)
    stripes += std::abs(row[x] - row[x - 1]) > 1024 + 4 * std::abs(row[x] - row[x - 2]) ? 1 : 0;
  return stripes >= 30;
}

/// How many rows at the top or the bottom hold a picture. They must end in a step that no lens could draw.
int count_picture_rows(const WordPlane& words, bool at_top) {
  const auto row = [&](int index) {
    return std::span(words.row(at_top ? index : words.height - 1 - index), words.width);
  };
  if (words.width < 16) return 0;
  // A picture's own rows may be flat, as a clipped sky is.
  const auto is_flat_grey = [&](int index) {
    return std::ranges::all_of(row(index),
                               [](int word) { return word >> 8 == 0x80 || (word & 0xFF) == 0x80; });
  };
  bool has_picture = false;
  int end = 0;
  for (; end < words.height; ++end) {
    const bool is_picture = looks_like_picture_row(row(end));
    if (!is_picture && !is_flat_grey(end)) break;
    has_picture = has_picture || is_picture;
  }
  if (!has_picture || end == words.height) return 0;
  int steps = 0;
  for (int x = 0; x < words.width; ++x) steps += std::abs(row(end)[x] - row(end - 1)[x]) > 1024 ? 1 : 0;
  return steps > words.width * 3 / 4 ? end : 0;
}

std::optional<Implausibility> judge_words(const WordPlane& words) {
  if (has_lost_low_bytes(words)) {
    return {
        {Implausibility::Cause::EightBits,
         "The temperatures have passed through an 8-bit format, and are wrong by many degrees. Remove the "
         "videoconvert before thermalpalette, or put a capsfilter for GRAY16_LE after it."}};
  }
  for (const bool at_top : {true, false}) {
    if (const int rows = count_picture_rows(words, at_top); rows > 0) {
      return {{Implausibility::Cause::PictureRows,
               cat("The ", at_top ? "top " : "bottom ", rows == 1 ? "row holds" : cat(rows, " rows hold"),
                   " a picture instead of temperatures, so readings are wrong. Check model, format and "
                   "height, and "
                   "that the capture starts with a whole frame.")}};
    }
  }
  return std::nullopt;
}

std::string describe_pixels(Point at, double celsius, int count) {
  return cat("The pixel at ", at.x, ",", at.y, " reads ", format_fixed(celsius, 0),
             " C, which no scene can; in all, ", count, " do. ");
}

}  // namespace

bool has_picture_rows(const WordPlane& words) {
  return count_picture_rows(words, true) > 0 || count_picture_rows(words, false) > 0;
}

std::optional<Implausibility> implausibility(const Thermogram& frame) {
  if (!frame.conversion.calibration) return std::nullopt;
  if (const WordPlane* words = frame.words.as_words()) {
    if (auto found = judge_words(*words)) return found;
  }
  const Calibration calibration = *frame.conversion.calibration;
  const auto word_of = [&](double degrees) {
    return static_cast<int>(std::clamp(calibration.word(kZeroCelsius + degrees), 0.0, double{UINT16_MAX}));
  };
  const Rect whole = frame.words.whole();
  const Reading celsius = Thermometer().measure({frame.words, {calibration}, frame.dead}, whole);
  if (celsius.valid == 0 ||
      (celsius.invalid == 0 && celsius.min >= kColdestScene && celsius.max <= kHottestScene))
    return std::nullopt;

  const int too_cold = count_pixels(frame, whole, 0, word_of(kColdestScene) - 1);
  const int too_hot = count_pixels(frame, whole, word_of(kHottestScene) + 1, UINT16_MAX - 1);
  if (const char* side = telemetry_side(frame, word_of(kColdestScene))) {
    return {{Implausibility::Cause::TelemetryRows,
             cat("Rows at the ", side,
                 " of the picture hold no temperatures, and spoil its readings. They are likely "
                 "telemetry rows: switch those off in the camera, set telemetry-",
                 side, " on thermalsrc, or cut them off with videocrop ", side, "=ROWS.")}};
  }
  // Dead pixels are a few in a hundred at most.
  const bool has_many_cold = too_cold > celsius.valid / 8;
  if (has_many_cold || too_cold + too_hot > celsius.valid / 2) {
    return {{Implausibility::Cause::WrongUnit,
             cat("The picture reads ", format_fixed(has_many_cold ? celsius.min : celsius.max, 0),
                 " C, which no scene can. Likely these are raw counts, as from a camera without radiometry, "
                 "or have another unit or byte order. Check temperature-scale and temperature-offset; for "
                 "counts, set calibration-points on thermalsrc.")}};
  }
  if (too_hot > 0) {
    return {
        {Implausibility::Cause::TooHot,
         describe_pixels(celsius.max_at, celsius.max, too_hot) +
             "If the counts are signed, these lie below 0 and have wrapped round: add 32768 to each count, "
             "and lower temperature-offset to match. If the pixels are stuck, list them in dead-pixels."}};
  }
  if (too_cold == 0) return std::nullopt;
  return {{Implausibility::Cause::DeadPixels,
           describe_pixels(celsius.min_at, celsius.min, too_cold) +
               "They are likely dead: list them in dead-pixels, or give the regions an area."}};
}

}  // namespace thermal
