// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>

#include "stream/frame.hpp"

namespace thermal {

/// Gives frames their numbers and times: by the input's timestamps where it has any, and else by counting.
class FrameClock {
 public:
  void stamp(const FrameFacts& input, DecodedFrame& frame) {
    if (input.rate != rate_) {
      if (rate_.numerator != 0) anchor_ = {number_, counted_time(number_)};
      rate_ = input.rate;
    }
    number_ += input.lost_before;
    if (input.timestamp) {
      anchor_ = {number_, std::max(*input.timestamp, earliest_)};
    } else if (input.not_before > counted_time(number_)) {
      anchor_ = {number_, *input.not_before};
    }
    frame.time = counted_time(number_);
    frame.number = number_++;
    frame.duration = std::max(counted_time(number_) - frame.time, input.duration);
    earliest_ = frame.time + Nanoseconds(1);
  }

 private:
  /// Counting goes on from this frame. Adding up rounded periods instead would drift.
  struct Anchor {
    uint64_t number = 0;
    Nanoseconds time{};
  };

  [[nodiscard]] Nanoseconds counted_time(uint64_t number) const {
    return anchor_.time + rate_.time_of(number - anchor_.number);
  }

  Rate rate_;
  uint64_t number_ = 0;
  Anchor anchor_;
  Nanoseconds earliest_{};  ///< Keeps the times rising.
};

}  // namespace thermal
