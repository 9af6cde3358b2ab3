// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "render/paint/word_rows.hpp"

namespace thermal {

/// Sharpens edges. Each pixel stays within the range of its neighbours, so there are no halos. Areas that
/// vary by no more than the noise are left unchanged.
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
