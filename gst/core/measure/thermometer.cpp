// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/thermometer.hpp"

#include <algorithm>

#include "simd/kernels.hpp"

namespace thermal {
namespace {

bool has_dead(const Thermogram& frame, const Rect& rect) {
  return frame.dead != nullptr && frame.dead->any_in(rect);
}

template <class Visit>
void for_each_valid_word(const Thermogram& frame, const Rect& rect, Visit visit) {
  const int first_valid = frame.conversion.first_valid_word();
  frame.words.visit([&](const auto& plane) {
    for (int y = rect.y; y < rect.y + rect.height; ++y) {
      const bool suspect = has_dead(frame, {rect.x, y, rect.width, 1});
      for (int x = rect.x; x < rect.x + rect.width; ++x) {
        const uint16_t word = plane.at(x, y);
        if (word >= first_valid && !(suspect && frame.dead->contains({x, y}))) visit(word, Point{x, y});
      }
    }
  });
}

/// Adds the number of valid pixels to `count`.
simd::Stats stats_of_valid(const Thermogram& frame, const Rect& band, int& count) {
  simd::Stats stats = simd::best().stats(frame.words.crop(band));
  if (stats.min >= frame.conversion.first_valid_word() && !has_dead(frame, band)) {
    count += band.width * band.height;
    return stats;
  }
  stats = {};
  for_each_valid_word(frame, band, [&](uint16_t word, Point /*at*/) {
    stats = {std::min(stats.min, word), std::max(stats.max, word), stats.sum + word};
    ++count;
  });
  return stats;
}

/// The first valid pixel with this word, which lies in the row `y` or below.
Point find_word(const Thermogram& frame, const Rect& rect, int y, uint16_t word) {
  return frame.words.visit([&](const auto& plane) {
    for (;; ++y) {
      const simd::Stats range = simd::best().stats(plane.crop({rect.x, y, rect.width, 1}));
      if (word < range.min || word > range.max) continue;
      for (int x = rect.x; x < rect.x + rect.width; ++x) {
        if (plane.at(x, y) == word && frame.is_valid({x, y})) return Point{x, y};
      }
    }
  });
}

}  // namespace

Reading Thermometer::measure(const Thermogram& frame, const Rect& rect) {
  // Bands of rows cost less than single ones. Only the two with the extremes are then searched.
  const int band = std::clamp(simd::kStatsPixels / rect.width, 1, 16);
  const int bottom = rect.y + rect.height;
  simd::Stats all;
  int min_row = rect.y;
  int max_row = rect.y;
  Reading reading{.min_at = {rect.x, rect.y}, .max_at = {rect.x, rect.y}};
  for (int y = rect.y; y < bottom; y += band) {
    const simd::Stats some =
        stats_of_valid(frame, {rect.x, y, rect.width, std::min(band, bottom - y)}, reading.valid);
    if (some.min < all.min) min_row = y;
    if (some.max > all.max) max_row = y;
    all = {std::min(all.min, some.min), std::max(all.max, some.max), all.sum + some.sum};
  }
  reading.invalid = rect.width * rect.height - reading.valid;
  if (reading.valid == 0) return reading;

  const Conversion& conversion = frame.conversion;
  reading.min = conversion.value(all.min);
  reading.max = conversion.value(all.max);
  reading.min_at = find_word(frame, rect, min_row, all.min);
  reading.max_at = find_word(frame, rect, max_row, all.max);
  reading.mean = conversion.is_linear() ? conversion.value(static_cast<double>(all.sum) / reading.valid)
                                        : corrected_sum(frame, rect) / reading.valid;
  const Point center{rect.x + rect.width / 2, rect.y + rect.height / 2};
  if (frame.is_valid(center)) reading.center = conversion.value(frame.words.at(center));
  return reading;
}

/// The correction is not linear, so the mean temperature is not that of the mean word.
double Thermometer::corrected_sum(const Thermogram& frame, const Rect& rect) {
  values_.use(frame.conversion);
  double sum = 0;
  for_each_valid_word(frame, rect, [&](uint16_t word, Point /*at*/) { sum += values_.value(word); });
  return sum;
}

void add_to_runs(std::vector<Rect>& runs, Point at) {
  if (!runs.empty() && runs.back().y == at.y && runs.back().x + runs.back().width == at.x) {
    ++runs.back().width;
  } else {
    runs.push_back({at.x, at.y, 1, 1});
  }
}

int count_pixels(const Thermogram& frame, const Rect& rect, int first, int last, std::vector<Rect>* runs) {
  first = std::max(first, frame.conversion.first_valid_word());
  int count = 0;
  for (Rect row{rect.x, rect.y, rect.width, 1}; row.y < rect.y + rect.height; ++row.y) {
    const simd::Stats range = simd::best().stats(frame.words.crop(row));
    if (range.max < first || range.min > last) continue;
    if (range.min >= first && range.max <= last && !has_dead(frame, row)) {
      count += row.width;
      if (runs != nullptr) runs->push_back(row);
      continue;
    }
    for_each_valid_word(frame, row, [&](uint16_t word, Point at) {
      if (word < first || word > last) return;
      ++count;
      if (runs != nullptr) add_to_runs(*runs, at);
    });
  }
  return count;
}

}  // namespace thermal
