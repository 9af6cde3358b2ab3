// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/plausibility.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "simd/kernels.hpp"

namespace thermal {
namespace {

/// Cameras put up to so many rows of parameters above or below the picture.
constexpr int kTelemetryRows = 4;

/// Words that have been bytes are those bytes twice over, or end in a zero byte.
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

/// The side on which some rows are full of words below `coldest`, while the picture has next to none.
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

}  // namespace

std::optional<std::string> implausibility(const Thermogram& frame) {
  if (!frame.conversion.calibration) return std::nullopt;
  if (const WordPlane* words = frame.words.as_words(); words != nullptr && has_lost_low_bytes(*words)) {
    return "The temperatures have passed through an 8-bit format, and are wrong by many degrees. Remove the "
           "videoconvert in front, or put a capsfilter for GRAY16_LE behind it.";
  }
  const Calibration calibration = *frame.conversion.calibration;
  const Rect whole = frame.words.whole();
  const Reading celsius = Thermometer().measure({frame.words, {calibration}, frame.dead}, whole);
  if (celsius.valid == 0 ||
      (celsius.invalid == 0 && celsius.min >= kColdestScene && celsius.min <= kHottestScene)) {
    return std::nullopt;
  }

  const auto word_of = [&](double degrees) {
    return static_cast<int>(std::clamp(calibration.word(kZeroCelsius + degrees), 0.0, double{UINT16_MAX}));
  };
  if (const char* side = telemetry_side(frame, word_of(kColdestScene))) {
    return cat("Rows at the ", side,
               " of the picture hold no temperatures, and spoil its readings. They are likely "
               "telemetry rows: switch those off in the camera, set telemetry-",
               side, " on thermalsrc, or cut them off with videocrop ", side, "=ROWS.");
  }
  const int too_cold = count_pixels(frame, whole, 0, word_of(kColdestScene) - 1);
  const int too_hot = count_pixels(frame, whole, word_of(kHottestScene) + 1, UINT16_MAX - 1);
  if (too_cold + too_hot > celsius.valid / 2) {
    return cat(
        "The picture reads ", format_fixed(celsius.mean, 0),
        " C, which no scene can. Likely the words are raw counts, as from a camera without radiometry, or "
        "have another unit or byte order. Check temperature-scale and temperature-offset; for counts, set "
        "calibration-points on thermalsrc.");
  }
  if (too_cold == 0) return std::nullopt;
  return cat("The pixel at ", celsius.min_at.x, ",", celsius.min_at.y, " reads ",
             format_fixed(celsius.min, 0), " C, which no scene can; in all, ", too_cold,
             " do. They are likely dead: list them in dead-pixels, or give the regions an area.");
}

}  // namespace thermal
