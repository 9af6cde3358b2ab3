// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <utility>

#include "thermalsrc/output/advice.hpp"

namespace thermal {

/// Counts the frames that only one pad has lost, and picks what to warn of. It has no lock of its own.
class PadLosses {
 public:
  void add(size_t frames, Loss loss) {
    // A pad that is never linked, or never again, has lost nothing.
    if (loss == Loss::Absent) {
      absent_ += has_delivered_ ? frames : 0;
      return;
    }
    dropped_ += frames;
    if (frames > 0) warn_once(loss);
  }

  void frame_delivered() {
    has_delivered_ = true;
    if (absent_ > 0) warn_once(Loss::Absent);
    dropped_ += absent_;
    absent_ = 0;
  }

  /// An application that relinks on purpose must still hear of a consumer that cannot keep up.
  void warn_once(Loss loss) {
    bool& warned = loss == Loss::Slow || loss == Loss::Blocked ? warned_of_pace_ : warned_of_absence_;
    if (!warned) warning_ = loss;
    warned = true;
  }

  std::optional<Loss> take_warning() { return std::exchange(warning_, std::nullopt); }
  [[nodiscard]] uint64_t dropped() const { return dropped_; }

 private:
  uint64_t dropped_ = 0;
  uint64_t absent_ = 0;
  bool has_delivered_ = false;
  bool warned_of_pace_ = false;
  bool warned_of_absence_ = false;
  std::optional<Loss> warning_;
};

}  // namespace thermal
