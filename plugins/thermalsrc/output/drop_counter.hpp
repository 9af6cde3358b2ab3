// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <set>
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

  /// Slow and Blocked share one warning, and so do Ended and Absent.
  void warn_once(DropReason reason) {
    const DropReason group = reason == DropReason::Blocked ? DropReason::Slow
                             : reason == DropReason::Ended ? DropReason::Absent
                                                           : reason;
    if (warned_.insert(group).second) warning_ = reason;
  }

  std::optional<DropReason> take_warning() { return std::exchange(warning_, std::nullopt); }
  [[nodiscard]] uint64_t dropped() const { return dropped_; }

 private:
  uint64_t dropped_ = 0;
  uint64_t absent_ = 0;
  bool has_delivered_ = false;
  std::set<DropReason> warned_;
  std::optional<DropReason> warning_;
};

}  // namespace thermal
