// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <optional>

#include "base/descriptor.hpp"
#include "base/plane.hpp"
#include "base/rate.hpp"
#include "measure/calibration.hpp"

namespace thermal {

enum class FrameStatus {
  Valid,     ///< A new measurement of the scene.
  Repeated,  ///< The same measurement as in the frame before.
  Shutter,   ///< The shutter was closed, as during an FFC.
  Filler,    ///< It holds something else in place of temperatures, such as zeros.
  Damaged,
};

constexpr const char* name_of(FrameStatus status) {
  constexpr std::array kNames = {"valid", "repeated", "shutter", "filler", "damaged"};
  return kNames.at(static_cast<size_t>(status));
}

/// Whether the frame's pixels may be read as temperatures.
constexpr bool is_measurement(FrameStatus status) {
  return status == FrameStatus::Valid || status == FrameStatus::Repeated;
}

/// No FFC takes this long. A picture that stands still for longer is frozen.
constexpr std::chrono::seconds kLongestFfc(5);

/// What an input knows about a frame. Each input fills in what it can, and FramePipeline draws the
/// conclusions.
struct FrameFacts {
  /// Unset if nobody has copied the pixels.
  std::optional<AnyPlane> pixels;
  /// The part of the buffer's frame that is the picture, if the rest is metadata rows.
  std::optional<Rect> picture;
  /// The capture time since 1970, by the metadata rows or a reference timestamp.
  std::optional<Nanoseconds> utc;
  /// The frame's number as its metadata rows give it.
  uint64_t recorded_number = 0;
  /// Of this frame's words. It may differ from that of the frame before.
  std::optional<Calibration> calibration;

  bool damaged = false;
  bool shutter_closed = false;
  bool filler = false;
  /// thermalctl has yet to apply its settings, so the picture may be mirrored or the like.
  bool settings_pending = false;
  /// An element has flagged the frame as made to fill a gap, as videorate does with its duplicates.
  bool fills_gap = false;
  /// The pixels are known to come from a camera, so they are a measurement even if the frame fills a gap.
  bool from_camera = false;
  /// thermalsrc sends zeros while it has no scene to show, whatever temperature a 0 would stand for.
  bool zeros_are_filler = false;
  /// A sensor's noise changes every new picture, so an equal one is a repeat. False for a synthetic picture.
  bool has_noise = false;
  /// Whether the frame equals the one before, if the input has compared them. Otherwise the pipeline does.
  std::optional<bool> unchanged;

  Rate rate{25, 1};
  /// How long the frame lasts, if that is longer than the rate says.
  Nanoseconds duration{};
  /// When it was captured. If unset, the time is counted by the rate.
  std::optional<Nanoseconds> timestamp;
  /// A counted time is not earlier than this.
  std::optional<Nanoseconds> not_before;
  uint64_t lost_before = 0;
};

/// What FramePipeline says about a frame.
struct DecodedFrame {
  FrameStatus status = FrameStatus::Valid;
  std::optional<Calibration> calibration;
  uint64_t number = 0;  ///< From 0. Lost frames have numbers too.
  Nanoseconds time{};
  Nanoseconds duration{};
  bool held = false;       ///< Readings are those of an earlier frame, and not live.
  Nanoseconds held_for{};  ///< For how long frames have come without a valid one.
  bool settings_pending = false;
  /// A stream of unknown origin that used to change has repeated itself. The frame is valid, since it may be
  /// synthetic. But a frozen camera looks the same.
  bool stands_still = false;

  [[nodiscard]] bool is_frozen() const {
    return held_for >= kLongestFfc && !settings_pending &&
           (status == FrameStatus::Repeated || status == FrameStatus::Shutter);
  }
};

}  // namespace thermal
