// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "common/handles.hpp"
#include "measure/calibration.hpp"

namespace thermal {

/// The calibration that a stream declares: in its caps, or else in its tags.
class StreamCalibration {
 public:
  void take_caps(const GstCaps* caps);
  /// Looks at any event, and returns it as it goes downstream: tags without the calibration.
  Owned<GstEvent> take_event(Owned<GstEvent> event);

  [[nodiscard]] std::optional<Calibration> get() const {
    return of_caps_ ? of_caps_ : of_stream_tags_ ? of_stream_tags_ : of_global_tags_;
  }

 private:
  std::optional<Calibration> of_caps_;
  std::optional<Calibration> of_stream_tags_;
  std::optional<Calibration> of_global_tags_;
  std::string stream_id_;
};

}  // namespace thermal
