// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/still.hpp"
#include "measure/planck.hpp"
#include "render/agc/curve.hpp"
#include "render/palette/palettes.hpp"

namespace thermal {

/// Makes FLIR's FFF blocks: one is the radiometric part of a JPEG, and several in a row are a .seq.
///
/// A block holds counts, and the Planck constants that convert them back to our temperatures. Our words are
/// linear in temperature; these counts are linear in radiance, so a reader can change the emissivity.
class FlirBlocks {
 public:
  /// A sequence keeps its constants while it can, since some readers take those of the first frame for all.
  explicit FlirBlocks(bool is_sequence) : is_sequence_(is_sequence) {}

  /// `shown` and `palette` say how a reader should first display it.
  Bytes block_of(const Still& still, const Curve& shown, const Palette& palette);
  /// Whether the blocks so far differ in their constants.
  [[nodiscard]] bool has_changed_constants() const { return has_changed_constants_; }

 private:
  void choose_constants(const Still& still);
  [[nodiscard]] uint16_t count_of(double kelvin) const;
  [[nodiscard]] Bytes camera_info(const Still& still, const Curve& shown) const;
  [[nodiscard]] Bytes raw_data(const WordPlane& words) const;

  bool is_sequence_;
  bool has_changed_constants_ = false;
  PlanckCurve curve_;
  Conversion conversion_;
  std::vector<uint16_t> counts_;  ///< Maps each word to its count, for curve_ and conversion_.
};

}  // namespace thermal
