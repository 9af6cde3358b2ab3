// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "render/paint/word_rows.hpp"

namespace thermal {

/// Makes edges steeper. No pixel goes beyond its neighbours, so there are no halos, and a neighbourhood that
/// differs by no more than noise stays as it is.
class Sharpener {
 public:
  /// `sharpness` is up to 1, and `noise` a standard deviation in words. The result lasts until the next call.
  AnyPlane sharpened(const AnyPlane& picture, double sharpness, double noise);

 private:
  WordRows rows_{simd::best()};
  std::vector<uint16_t> words_;  ///< For grey, one row.
  std::vector<uint8_t> grey_;
};

}  // namespace thermal
