// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace thermal {

/// What a temperature plane holds if it holds no temperatures.
enum class Filler {
  None,
  OneWord,  ///< As cameras send while they start.
  Picture,  ///< Grey YUYV, as a USB camera sends when it was asked for its picture alone.
  // The telemetry tells of these:
  Counts,       ///< A Lepton without TLinear.
  UnknownGain,  ///< A Boson with automatic gain.
  OtherGain,    ///< A Boson in a gain that the calibration points are not for.
  NoTelemetry,  ///< A Boson whose added rows lack their marker.
};

/// What to tell the user.
const char* explain(Filler filler);

/// Looks at a plane row by row. A scene is known by its first few words, so it costs next to nothing.
class FillerCheck {
 public:
  FillerCheck() = default;
  FillerCheck(int shift, uint16_t mask, bool may_be_picture)
      : shift_(shift), mask_(mask), one_word_(true), picture_(may_be_picture) {}

  /// Whether more rows can change the result.
  [[nodiscard]] bool is_open() const { return one_word_ || picture_; }
  void add(const uint8_t* words, size_t count);
  [[nodiscard]] Filler result() const;

 private:
  int shift_ = 0;
  uint16_t mask_ = 0;
  bool one_word_ = false;
  bool picture_ = false;
  std::optional<uint16_t> first_;
};

}  // namespace thermal
