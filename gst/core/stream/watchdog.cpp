// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/watchdog.hpp"

#include <utility>

#include "base/text.hpp"

namespace thermal {

void Watchdog::expect_frames(bool expect, Clock::time_point now) {
  // A core may send only blanking for its first seven seconds or so.
  constexpr Milliseconds kStartAllowance(15000);
  const std::scoped_lock lock(mutex_);
  if (expect && !expecting_) {
    waiting_since_ = now;
    start_allowance_end_ = now + kStartAllowance;
  }
  expecting_ = expect;
}

void Watchdog::end() {
  const std::scoped_lock lock(mutex_);
  ended_ = true;
}

void Watchdog::begin_frame() {
  const std::scoped_lock lock(mutex_);
  in_frame_ = true;
  ended_ = false;
  explanation_.clear();
  silence_.reset();
}

void Watchdog::end_frame(Clock::time_point now) {
  const std::scoped_lock lock(mutex_);
  in_frame_ = false;
  waiting_since_ = now;
}

void Watchdog::data_arrived(bool module_is_starting, const std::function<std::string()>& explain,
                            Clock::time_point now) {
  std::unique_lock lock(mutex_);
  if (module_is_starting && now < start_allowance_end_) waiting_since_ = now;
  if (silence_ || timeout_.count() == 0 || now - waiting_since_ < timeout_ / 2 ||
      now - explained_ < timeout_ / 4)
    return;
  explained_ = now;
  lock.unlock();
  std::string explanation = explain();
  lock.lock();
  explanation_ = std::move(explanation);
}

void Watchdog::trip(const Error& reason) {
  const std::scoped_lock lock(mutex_);
  if (!silence_) silence_ = reason;
}

std::optional<Error> Watchdog::check(Clock::time_point now, Milliseconds patience) {
  const std::scoped_lock lock(mutex_);
  if (!expecting_ || ended_ || in_frame_) return std::nullopt;
  const Milliseconds limit = std::max(timeout_, patience);
  if (!silence_ && timeout_.count() > 0 && now >= waiting_since_ + limit) {
    silence_ = Error(
        Error::Kind::Io,
        cat("No frame for ", limit.count(), " ms. ",
            explanation_.empty()
                ? "Check the module's power and cable and that its video output is on, or raise timeout."
                : explanation_));
  }
  return silence_;
}

}  // namespace thermal
