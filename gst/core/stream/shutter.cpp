// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/shutter.hpp"

#include <algorithm>

#include "stream/frame.hpp"

namespace thermal {

void Shutter::close_until(Clock::time_point time, Clock::time_point now) {
  const std::scoped_lock lock(mutex_);
  has_controller_ = true;
  if (!closures_.empty() && closures_.back().until > now) {
    closures_.back().until = std::max(time, now);
  } else if (time > now) {
    closures_.push_back({now, time});
  }
  // Frames of a backlog can be older than the latest FFC.
  constexpr size_t kKept = 8;
  if (closures_.size() > kKept) closures_.pop_front();
}

bool Shutter::has_closed_since(Clock::time_point time) const {
  const std::scoped_lock lock(mutex_);
  return !closures_.empty() && closures_.back().from >= time;
}

bool Shutter::was_closed(Clock::time_point start, Clock::time_point end, bool repeated) {
  // No module says when an FFC is over, but its temperatures stand still until then.
  const Clock::duration overtime = closed_ && repeated ? kLongestFfc : Clock::duration();
  const std::scoped_lock lock(mutex_);
  closed_ = std::ranges::any_of(closures_, [&](const Closure& closure) {
    return end >= closure.from && start < closure.until + overtime;
  });
  return closed_;
}

void Shutter::hide(const Plane& temperatures, const Layout& layout, bool closed) {
  const size_t row_bytes = 2 * static_cast<size_t>(layout.width);
  if (closed) {
    if (scene_layout_ != layout) scene_.assign(row_bytes * layout.height, 0);
    scene_layout_ = layout;
    for (int y = 0; y < layout.height && temperatures.data != nullptr; ++y) {
      std::memcpy(temperatures.row(y), &scene_[y * row_bytes], row_bytes);
    }
    return;
  }
  // Without a thermalctl the copy is never needed. One makes itself known within the first frames.
  constexpr int kFramesUntilKnown = 8;
  frames_ = std::min(frames_ + 1, kFramesUntilKnown);
  std::unique_lock lock(mutex_);
  const bool keeps = temperatures.data != nullptr && (has_controller_ || frames_ < kFramesUntilKnown);
  lock.unlock();
  scene_layout_ = keeps ? std::optional(layout) : std::nullopt;
  if (!keeps) return;
  scene_.resize(row_bytes * layout.height);
  for (int y = 0; y < layout.height; ++y) std::memcpy(&scene_[y * row_bytes], temperatures.row(y), row_bytes);
}

}  // namespace thermal
