// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <iostream>

#include "base/text.hpp"

namespace thermal::tool {

/// A progress bar on standard error. The destructor ends its line.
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

  /// Shows text instead of a bar, for work whose total is unknown.
  void show(const std::string& text) {
    shown_ = 0;
    std::cerr << "\r" + text;
  }

 private:
  int shown_ = -1;
};

}  // namespace thermal::tool
