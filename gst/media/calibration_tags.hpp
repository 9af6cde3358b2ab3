// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "measure/calibration.hpp"
#include "media/handles.hpp"

// The tags of a temperature stream. The calibration is in the comment, where every release looks, and in the
// title too, which a user's own comment does not replace. Stored files depend on both.
namespace thermal {

struct TemperatureTags {
  std::optional<Calibration> calibration;
  /// The tags state that the stream has no calibration. False if they are silent about it.
  bool uncalibrated = false;
  /// The stream comes from thermalsrc, so a frame that equals the one before is no new measurement.
  bool from_thermalsrc = false;
  /// Every frame of this size was given metadata rows, so even the first is damaged if it has none.
  std::optional<Rect> size_with_rows;
};

/// Tags stay until they are replaced. So if the stream `was_calibrated` and no longer is, a comment says
/// that.
Owned<GstTagList> make_temperature_tags(const std::optional<Calibration>& calibration, bool was_calibrated,
                                        const std::optional<Rect>& size_with_rows);
TemperatureTags parse_temperature_tags(const GstTagList* tags);
/// For a stream that no longer holds temperatures.
Owned<GstTagList> without_temperature_tags(const GstTagList* tags);

}  // namespace thermal
