// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/text.hpp"
#include "common/report.hpp"

namespace thermal::tool {

/// A progress bar in the status line. The destructor leaves its last state on the screen.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { end_status_line(); }

  void show(uint64_t done, uint64_t total) {
    constexpr int kWidth = 40;
    const auto percent = static_cast<int>(done >= total ? 100 : 100 * done / total);
    if (percent == shown_) return;
    shown_ = percent;
    const int full = percent * kWidth / 100;
    show_status_line(cat("[", std::string(full, '#'), std::string(kWidth - full, '.'), "] ", percent, "%"));
  }

 private:
  int shown_ = -1;
};

}  // namespace thermal::tool
