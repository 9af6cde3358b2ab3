// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstddef>

namespace thermal {

/// Says for each frame whether to use the window kernels. After a frame that was too rough for them to pay,
/// they rest for a while.
class WindowTrial {
 public:
  static constexpr int kRestFrames = 25;

  void begin_frame() {
    if (3 * misfits_ > columns_) {
      rest_ = kRestFrames;
    } else if (rest_ > 0) {
      --rest_;
    }
    misfits_ = columns_ = 0;
  }

  [[nodiscard]] bool is_on() const { return rest_ == 0; }

  void count(size_t misfits, size_t columns) {
    misfits_ += misfits;
    columns_ += columns;
  }

 private:
  int rest_ = 0;
  size_t misfits_ = 0;
  size_t columns_ = 0;
};

}  // namespace thermal
