// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/agc/equaliser.hpp"

#include <algorithm>
#include <utility>

namespace thermal {
namespace {

/// The bin width: a tenth of the median width of the histogram's deciles, or about 1% of the main range. The
/// median makes it scale with the sensor's counts per degree, and ignore a small, very hot object.
int bin_width(const Histogram& histogram) {
  std::array<int, 9> tenths{};
  int below = histogram.ranked(histogram.total() / 20);
  for (size_t i = 0; i < tenths.size(); ++i) {
    const int above = histogram.ranked(histogram.total() * static_cast<int>(2 * i + 3) / 20);
    tenths[i] = above - below;
    below = above;
  }
  std::ranges::nth_element(tenths, tenths.begin() + 4);
  return std::max(1, (tenths[4] + 5) / 10);
}

}  // namespace

void Equaliser::gather_bins(const Histogram& histogram, const Settings& settings) {
  const int width = bin_width(histogram);
  const double cap = settings.plateau * histogram.total();
  const auto entries = histogram.entries();
  segments_.clear();
  double reached = settings.low;
  int counted = 0;
  for (size_t i = 0; i < entries.size();) {
    const int first = entries[i].word / width * width;
    while (i < entries.size() && entries[i].word < first + width) ++i;
    const int count = entries[i - 1].upto - std::exchange(counted, entries[i - 1].upto);
    const double from = std::max(first - 0.5, settings.low);
    const double to = std::min(first + width - 0.5, settings.high);
    if (to <= from) continue;
    if (from > reached) segments_.push_back({from - reached, 0});
    segments_.push_back({to - from, std::min<double>(count, cap) * (to - from) / width});
    reached = to;
  }
  if (settings.high > reached) segments_.push_back({settings.high - reached, 0});
}

/// Finds the factor from weight to levels. Levels that the gain limit denies one segment go to the others.
double Equaliser::levels_per_weight(double steepest) const {
  double factor = 0;
  for (;;) {
    double levels = 255;
    double weight = 0;
    for (const Segment& segment : segments_) {
      const bool full = segment.weight * factor >= steepest * segment.width;
      levels -= full ? steepest * segment.width : 0;
      weight += full ? 0 : segment.weight;
    }
    if (weight == 0 || levels <= factor * weight * (1 + 1e-4)) return factor;
    factor = levels / weight;
  }
}

Curve Equaliser::curve(const Histogram& histogram, const Settings& settings) {
  gather_bins(histogram, settings);
  const double range = settings.high - settings.low;
  double pixels = 0;
  for (const Segment& segment : segments_) pixels += segment.weight;
  if (pixels == 0 || range <= settings.min_span) return Curve::line(settings.low, settings.high);

  // Empty ranges keep a small weight, so that they absorb the levels left over by the gain limit.
  const double per_word = std::max(settings.linearity, 1e-4) / range;
  const double per_pixel = (1 - settings.linearity) / pixels;
  for (Segment& segment : segments_) segment.weight = segment.weight * per_pixel + segment.width * per_word;
  const double steepest = 255 / std::max(settings.min_span, 1e-3);
  const double factor = levels_per_weight(steepest);

  Curve curve;
  curve.steps.fill(settings.high);
  double word = settings.low;
  double level = 0;
  int k = 0;
  for (const Segment& segment : segments_) {
    const double levels = std::min(segment.weight * factor, steepest * segment.width);
    for (; k < Curve::kSteps && k + 0.5 <= level + levels; ++k) {
      curve.steps[k] = word + segment.width * (k + 0.5 - level) / levels;
    }
    word += segment.width;
    level += levels;
  }
  return curve;
}

}  // namespace thermal
