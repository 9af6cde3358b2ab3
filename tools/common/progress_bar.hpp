// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <iostream>

#include "base/text.hpp"

namespace thermal::tool {

/// One line on the standard error, which is ended when the bar goes.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() {
    if (shown_ >= 0) std::cerr << "\n";
  }

  void show(uint64_t done, uint64_t total) {
    constexpr int kWidth = 40;
    const auto percent = static_cast<int>(done >= total ? 100 : 100 * done / total);
    if (percent == shown_) return;
    shown_ = percent;
    const int full = percent * kWidth / 100;
    std::cerr << cat("\r[", std::string(full, '#'), std::string(kWidth - full, '.'), "] ", percent, "%");
  }

  /// For work without an end.
  void show(const std::string& text) {
    shown_ = 0;
    std::cerr << "\r" + text;
  }

 private:
  int shown_ = -1;
};

}  // namespace thermal::tool
