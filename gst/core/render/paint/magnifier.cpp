// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/magnifier.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermal {
namespace {

constexpr int kPadding = 2;

/// For a point that is `t` of the way from the second source to the third.
simd::Weights catmull_rom(double t) {
  const auto fixed = [](double weight) {
    return static_cast<int16_t>(std::lround(weight * simd::kWholeWeight));
  };
  const double s = 1 - t;
  simd::Weights weights{fixed(-t * s * s / 2), fixed(1 + t * t * (3 * t - 5) / 2),
                        fixed(1 + s * s * (3 * s - 5) / 2), fixed(-t * t * s / 2)};
  // Add the rounding error to the largest weight, so that a uniform area keeps its level.
  int16_t& nearest = weights[t < 0.5 ? 1 : 2];
  nearest =
      static_cast<int16_t>(nearest + simd::kWholeWeight - weights[0] - weights[1] - weights[2] - weights[3]);
  return weights;
}

}  // namespace

void Magnifier::begin(int width, int height, int factor, Rows rows) {
  width_ = width;
  height_ = height;
  rows_ = std::move(rows);
  phases_.clear();
  for (int phase = 0; phase < factor; ++phase) {
    const double offset = (phase + 0.5) / factor - 0.5;
    phases_.push_back({offset < 0 ? -2 : -1, catmull_rom(offset - std::floor(offset))});
  }
  padded_.resize(kPadding + width_ + kPadding);
  by_phase_.resize(width_ * factor);
  kept_.resize(kKeptRows * by_phase_.size());
  kept_rows_.fill(-1);
}

void Magnifier::enlarge(int y, uint8_t* to) {
  const int factor = static_cast<int>(phases_.size());
  const Phase& phase = phases_[y % factor];
  const auto source = [&](int i) {
    return widened(std::clamp(y / factor + phase.first + i, 0, height_ - 1));
  };
  kernels_.interpolate({source(0), source(1), source(2), source(3)}, to, by_phase_.size(), phase.weights);
}

const uint8_t* Magnifier::widened(int y) {
  uint8_t* wide = &kept_[y % kKeptRows * by_phase_.size()];
  if (std::exchange(kept_rows_[y % kKeptRows], y) == y) return wide;
  const uint8_t* row = rows_(y);
  std::fill_n(padded_.begin(), kPadding, row[0]);
  std::fill_n(std::copy_n(row, width_, padded_.begin() + kPadding), kPadding, row[width_ - 1]);
  for (size_t i = 0; i < phases_.size(); ++i) {
    const uint8_t* first = &padded_[kPadding + phases_[i].first];
    kernels_.interpolate({first, first + 1, first + 2, first + 3}, &by_phase_[i * width_], width_,
                         phases_[i].weights);
  }
  kernels_.interleave(by_phase_.data(), phases_.size(), wide, width_);
  return wide;
}

}  // namespace thermal
