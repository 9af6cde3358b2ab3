// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>
#include <optional>

#include "base/descriptor.hpp"

namespace thermal {

/// Tells a consumer that is too slow from one that only started late.
///
/// A muxer takes nothing while an encoder looks ahead, and from then on takes every frame, each as late as
/// the first. So one stall may leave a standing delay. A delay that goes on growing is cut back.
class DelayLimiter {
 public:
  /// By how much a delay may grow without a stall.
  static constexpr Milliseconds kSlack{500};

  /// The consumer asks for a frame, and the oldest has waited for `age`. Returns the greatest age to give it.
  Clock::duration oldest_allowed(Clock::duration age, Clock::time_point now) {
    if (age < kLate || !late_since_) late_since_ = now;
    late_for_ = now - *late_since_;
    const Clock::duration step = age - last_age_;
    // A stall counts if the consumer had kept up, or if it is much longer than the last, as when an element
    // that was slow to start then waits for an encoder. A slow consumer's stalls are all alike, and do not
    // count.
    if (step >= kStall && (has_kept_up_ || step >= 2 * last_stall_)) {
      last_stall_ = step;
      before_stall_ = last_age_;
      standing_ = age;
      has_kept_up_ = false;
      mark(age, now);
    }
    standing_ = std::min(standing_, age);
    if (age > standing_ + kSlack) {
      last_stall_ = std::max(step, Clock::duration(kStall));
      return cut_back(now);
    }

    last_age_ = age;
    if (age <= before_stall_ + kJitter) has_kept_up_ = true;
    if (now - marked_at_ >= kSteadyFor) {
      if (age <= marked_age_ + kJitter) has_kept_up_ = true;
      mark(age, now);
    }
    return age;
  }

  /// Whether the consumer has been a second or more behind for so long that it will hardly catch up.
  [[nodiscard]] bool has_standing_delay() const { return late_for_ >= kStandsAfter && standing_ >= kLate; }

 private:
  static constexpr Milliseconds kLate{1000};
  static constexpr Milliseconds kStandsAfter{3000};
  static constexpr Milliseconds kStall{250};
  static constexpr Milliseconds kJitter{10};
  static constexpr Milliseconds kSteadyFor{1000};

  /// Without a standing delay, only frames beyond kSlack are dropped, so that the rest stay evenly spaced.
  /// With one, the whole backlog is dropped, and the consumer may build it up again.
  Clock::duration cut_back(Clock::time_point now) {
    has_kept_up_ = standing_ >= kStall;
    last_age_ = has_kept_up_ ? Clock::duration::zero() : kSlack;
    standing_ = before_stall_ = {};
    mark({}, now);
    return last_age_;
  }

  void mark(Clock::duration age, Clock::time_point now) {
    marked_age_ = age;
    marked_at_ = now;
  }

  bool has_kept_up_ = true;
  Clock::duration standing_{};
  Clock::duration before_stall_{};
  Clock::duration last_age_{};
  Clock::duration last_stall_{};
  Clock::duration marked_age_{};
  Clock::time_point marked_at_;
  std::optional<Clock::time_point> late_since_;
  Clock::duration late_for_{};
};

}  // namespace thermal
