// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/line_queue.hpp"

#include <poll.h>
#include <unistd.h>

#include <climits>

#include "base/error.hpp"
#include "base/text.hpp"
#include "common/report.hpp"

namespace thermal::tool {

void LineQueue::add(std::string line) {
  const std::scoped_lock lock(mutex_);
  if (!line.empty()) lines_.push_back(std::move(line));
}

size_t LineQueue::size() const {
  const std::scoped_lock lock(mutex_);
  return lines_.size();
}

bool LineQueue::flush(Clock::time_point deadline) {
  for (;;) {
    // A pipe that poll() calls writable takes PIPE_BUF bytes without blocking.
    for (const std::scoped_lock lock(mutex_);
         !lines_.empty() && (unwritten_.empty() || unwritten_.size() + lines_.front().size() <= PIPE_BUF);
         lines_.pop_front())
      unwritten_ += lines_.front();
    if (unwritten_.empty()) return true;
    pollfd output{STDOUT_FILENO, POLLOUT, 0};
    const auto wait = std::chrono::ceil<Milliseconds>(deadline - Clock::now());
    if (poll(&output, 1, static_cast<int>(std::max<int64_t>(wait.count(), 0))) <= 0) return false;
    clear_status_line();
    const ssize_t count =
        write(STDOUT_FILENO, unwritten_.data(), std::min<size_t>(unwritten_.size(), PIPE_BUF));
    if (count < 0 && errno != EINTR && errno != EAGAIN) {
      throw Error(Error::Kind::Io, cat("Cannot print the readings: ", system_message(errno),
                                       ". Check the program or the disk that they go to."));
    }
    unwritten_.erase(0, std::max<ssize_t>(count, 0));
  }
}

}  // namespace thermal::tool
