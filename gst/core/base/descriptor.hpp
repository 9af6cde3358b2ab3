// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <string>
#include <utility>

namespace thermal {

using Clock = std::chrono::steady_clock;
using Milliseconds = std::chrono::milliseconds;
using Nanoseconds = std::chrono::nanoseconds;

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return fd_; }
  explicit operator bool() const { return fd_ >= 0; }
  /// An ioctl. Returns errno, or 0.
  int control(unsigned long request, void* argument) const;

 private:
  int fd_;
};

/// Lets one thread end another's wait. It stays raised until it is cleared.
class Interrupt {
 public:
  enum class Wait { Ready, Timeout, Interrupted };

  Interrupt();

  void raise() const;
  void clear() const;
  /// Waits until `fd` has data or has failed. A negative `fd` only waits.
  [[nodiscard]] Wait wait_readable(int fd, Clock::time_point deadline) const;
  [[nodiscard]] bool is_raised() const { return !sleep_until({}); }
  /// False if interrupted before the deadline.
  [[nodiscard]] bool sleep_until(Clock::time_point deadline) const {
    return wait_readable(-1, deadline) == Wait::Timeout;
  }

 private:
  Descriptor event_;
};

/// The clock, and waiting by it. Tests pass in their own, in which waiting takes no time.
class TimeSource {
 public:
  static TimeSource& system();

  virtual ~TimeSource() = default;
  virtual Clock::time_point now() { return Clock::now(); }
  /// As Interrupt::wait_readable(), with a deadline in this clock.
  virtual Interrupt::Wait wait(const Interrupt& interrupt, int fd, Clock::time_point deadline) {
    return interrupt.wait_readable(fd, deadline);
  }
};

/// The system's words for an errno value.
std::string system_message(int error);

}  // namespace thermal
