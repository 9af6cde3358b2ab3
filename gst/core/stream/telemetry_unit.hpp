// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "measure/calibrator.hpp"
#include "wire/unpacker.hpp"

namespace thermal {

/// Keeps one unit on the pad while a Lepton changes its step or a Boson its gain. It leaves the frames of
/// other cameras alone.
class TelemetryUnit {
 public:
  explicit TelemetryUnit(const Calibrator& calibrator) : calibrator_(calibrator) {}

  /// The calibration of the delivered frames. Throws if the user's scale cannot be the camera's.
  [[nodiscard]] std::optional<Calibration> calibration_of(const Layout& layout) const;
  /// For each frame. Says why it is no measurement, or None.
  Filler check(const FrameInfo& frame);
  /// Rewrites the frame's words into the calibration of its layout.
  void convert(const Plane& words, const FrameInfo& frame) const;
  /// What the user should know of this frame. Each warning is given once.
  const char* take_warning(const FrameInfo& frame, Filler problem);

 private:
  const Calibrator& calibrator_;
  std::optional<int> first_step_;
  std::vector<const char*> given_;
};

}  // namespace thermal
