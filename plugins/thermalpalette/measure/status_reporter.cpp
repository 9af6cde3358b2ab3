// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/measure/status_reporter.hpp"

#include <utility>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "media/handles.hpp"

namespace thermal {
namespace {

/// By the state that the application has asked for. A receiver that has had no frame never gets beyond
/// PAUSED.
bool should_be_playing(GstElement* element) {
  Owned<GstObject> top(GST_OBJECT(gst_object_ref(element)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  GST_OBJECT_LOCK(top.get());
  const bool playing = GST_STATE_TARGET(top.get()) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK(top.get());
  return playing;
}

}  // namespace

Nanoseconds StatusReporter::now() const {
  return time_of(gst_element_get_current_clock_time(element_)).value_or(Clock::now().time_since_epoch());
}

void StatusReporter::take_frame(const DecodedFrame& frame, bool is_plausible, bool watching) {
  const Nanoseconds time = now();
  std::unique_lock lock(mutex_);
  ended_ = false;
  // An application that has been told of blindness must hear of its end.
  if (!watching && !blindness_.is_blind()) {
    blindness_ = {};
    return;
  }
  for (const Blindness::Change& change : blindness_.take_frame(frame, is_plausible, time))
    unposted_.push_back(change);
  post(lock, std::nullopt);
}

void StatusReporter::take_gap(Nanoseconds from, Nanoseconds until) {
  std::unique_lock lock(mutex_);
  post(lock, blindness_.take_gap(from, until));
}

void StatusReporter::check(bool watching) {
  const Owned<GstClock> clock(gst_element_get_clock(element_));
  const bool playing = should_be_playing(element_);
  std::unique_lock lock(mutex_);
  // Times of two clocks cannot be compared.
  const bool same_clock = std::exchange(clock_, clock.get()) == clock.get();
  post(lock, blindness_.check(now(), watching && playing && same_clock && !ended_));
}

void StatusReporter::set_ended(bool ended) {
  const std::scoped_lock lock(mutex_);
  ended_ = ended;
}

bool StatusReporter::is_blind() const {
  const std::scoped_lock lock(mutex_);
  return blindness_.is_blind() && !ended_;
}

/**
 * thermalpalette message thermal-status:
 * @live: (boolean): False if nothing has been measured for 5 s. True when measuring resumes.
 * @reason: (string): Why, as a sentence.
 *
 * It is posted while `regions`, `overlay` or `post-messages` is set. A pause and EOS do not count.
 */
void StatusReporter::post(std::unique_lock<std::mutex>& lock,
                          const std::optional<Blindness::Change>& change) {
  if (change) unposted_.push_back(*change);
  if (std::exchange(posting_, true)) return;
  while (!unposted_.empty()) {
    const auto [live, reason] = std::move(unposted_.front());
    unposted_.pop_front();
    lock.unlock();
    post_structure(element_,
                   gst_structure_new("thermal-status", "live", G_TYPE_BOOLEAN, static_cast<gboolean>(live),
                                     "reason", G_TYPE_STRING, reason.c_str(), nullptr));
    if (!live) {
      post_warning(element_,
                   Error(Error::Kind::Stream, cat("Nothing has been measured for ", Blindness::kLimit.count(),
                                                  " s, so no alarm can start or end. ", reason)));
    }
    lock.lock();
  }
  posting_ = false;
}

}  // namespace thermal
