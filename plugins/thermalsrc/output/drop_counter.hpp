// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <utility>

#include "thermalsrc/output/advice.hpp"

namespace thermal {

/// Counts the frames that only one pad has lost, and picks what to warn of. It has no lock of its own.
class DropCounter {
 public:
  void add(size_t frames, DropReason reason) {
    // A pad that is never linked, or never again, has lost nothing.
    if (reason == DropReason::Absent) {
      absent_ += has_delivered_ ? frames : 0;
      return;
    }
    dropped_ += frames;
    if (frames > 0) warn_once(reason);
  }

  void frame_delivered() {
    has_delivered_ = true;
    if (absent_ > 0) warn_once(DropReason::Absent);
    dropped_ += absent_;
    absent_ = 0;
  }

  /// There is one warning about speed and one about relinking, so that the second does not hide the first.
  void warn_once(DropReason reason) {
    bool& warned =
        reason == DropReason::Slow || reason == DropReason::Blocked ? warned_of_speed_ : warned_of_absence_;
    if (!warned) warning_ = reason;
    warned = true;
  }

  std::optional<DropReason> take_warning() { return std::exchange(warning_, std::nullopt); }
  [[nodiscard]] uint64_t dropped() const { return dropped_; }

 private:
  uint64_t dropped_ = 0;
  uint64_t absent_ = 0;
  bool has_delivered_ = false;
  bool warned_of_speed_ = false;
  bool warned_of_absence_ = false;
  std::optional<DropReason> warning_;
};

}  // namespace thermal
