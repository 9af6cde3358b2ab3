// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>
#include <mutex>
#include <string>

#include "base/descriptor.hpp"

namespace thermal::tool {

/// Lines on their way to standard output. A reader that stalls holds up neither a camera nor a signal.
class LineQueue {
 public:
  /// From any thread.
  void add(std::string line);
  [[nodiscard]] size_t size() const;
  /// Writes whole lines for as long as the output takes them, but waits for it only until the deadline.
  /// Returns whether none is left. Throws if the output has failed.
  bool flush(Clock::time_point deadline);

 private:
  mutable std::mutex mutex_;  ///< Guards lines_.
  std::deque<std::string> lines_;
  std::string unwritten_;  ///< What flush() has taken from them.
};

}  // namespace thermal::tool
