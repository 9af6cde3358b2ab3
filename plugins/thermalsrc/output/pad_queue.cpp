// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/pad_queue.hpp"

namespace thermal {

void PadQueue::push(Item item) {
  // A gap or a format replaces the one before it, if no frame or event lies between.
  const auto is_update = [](const Item& any) { return !any.buffer && !any.event; };
  if (is_update(item) && !items_.empty() && is_update(items_.back())) items_.pop_back();
  if (item.buffer) {
    ++frames_;
    bytes_ += gst_buffer_get_size(item.buffer.get());
  }
  items_.push_back(std::move(item));
}

PadQueue::Item PadQueue::pop() {
  Item item = std::move(items_.front());
  items_.pop_front();
  if (item.buffer) {
    --frames_;
    bytes_ -= gst_buffer_get_size(item.buffer.get());
  }
  return item;
}

std::deque<PadQueue::Item>::iterator PadQueue::oldest_frame() {
  return std::ranges::find_if(items_, [](const Item& item) { return item.buffer != nullptr; });
}

void PadQueue::drop_oldest_frame() {
  const auto oldest = oldest_frame();
  --frames_;
  bytes_ -= gst_buffer_get_size(oldest->buffer.get());
  items_.erase(oldest);
}

size_t PadQueue::drop_overflow() {
  const size_t before = frames_;
  while (frames_ > kMaxFrames || (frames_ > 1 && bytes_ > kMaxBytes)) drop_oldest_frame();
  overflowed_ = overflowed_ || frames_ < before;
  // An input may go on sending events of its own to a pad that is blocked for good.
  while (items_.size() > 4 * kMaxFrames && !items_.front().buffer) items_.pop_front();
  return before - frames_;
}

size_t PadQueue::drop_late(Clock::time_point now) {
  if (items_.empty() || !items_.front().buffer) return 0;
  // After an overflow, the branch resumes with the newest frame.
  if (overflowed_) limiter_ = {};
  const auto limit =
      overflowed_ ? Clock::duration::zero() : limiter_.oldest_allowed(now - items_.front().queued, now);
  overflowed_ = false;
  return drop_older_than(limit, now);
}

size_t PadQueue::drop_older_than(Clock::duration age, Clock::time_point now) {
  const size_t before = frames_;
  while (frames_ > 1 && now - oldest_frame()->queued > age) drop_oldest_frame();
  return before - frames_;
}

size_t PadQueue::drop_all() {
  const size_t before = frames_;
  while (frames_ > 0) drop_oldest_frame();
  overflowed_ = false;
  limiter_ = {};
  return before;
}

void PadQueue::clear() {
  drop_all();
  items_.clear();
}

void PadQueue::postpone(Clock::duration pause) {
  for (Item& item : items_) item.queued = std::min(item.queued + pause, Clock::now());
}

}  // namespace thermal
