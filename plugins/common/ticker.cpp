// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/ticker.hpp"

#include "common/messages.hpp"
#include "media/handles.hpp"

namespace thermal {

Ticker::Ticker(GstElement* element, Milliseconds interval, std::function<void()> tick)
    : thread_([stop = stop_, kept = Owned<GstElement>(GST_ELEMENT(gst_object_ref(element))), interval,
               tick = std::move(tick)]() mutable {
        while (stop->sleep_until(Clock::now() + interval)) {
          guarded(kept.get(), std::ref(tick));
        }
        // What the function owns may use the element, so it goes first.
        tick = nullptr;
      }) {}

Ticker::~Ticker() {
  stop_->raise();
  if (thread_.get_id() == std::this_thread::get_id()) {
    thread_.detach();
  } else {
    thread_.join();
  }
}

}  // namespace thermal
