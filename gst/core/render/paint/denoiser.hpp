// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "measure/calibration.hpp"
#include "render/paint/word_rows.hpp"

namespace thermal {

/// Takes the grain out of a picture. It averages a pixel with its neighbours, and then with its past, but
/// only with those that differ from it by no more than noise does. So edges and moving things stay as they
/// are.
class Denoiser {
 public:
  /// `strength` is up to 1. The result lasts until the next call.
  AnyPlane denoised(const AnyPlane& picture, double strength, const std::optional<Calibration>& calibration);
  /// The next picture has nothing to do with the last.
  void forget() { past_.clear(); }

 private:
  void smooth_row(int y, uint16_t* to, uint16_t limit, uint16_t gain);

  WordRows rows_{simd::best()};
  int width_ = 0;
  std::vector<uint16_t> row_;
  std::vector<uint16_t> past_;
  std::vector<uint8_t> grey_;
};

}  // namespace thermal
