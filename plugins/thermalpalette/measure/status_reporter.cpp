// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/measure/status_reporter.hpp"

#include <utility>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "media/capture_time.hpp"
#include "media/upstream.hpp"
#include "thermalpalette/measure/reporter.hpp"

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

StatusReporter::Status StatusReporter::status_of(const Blindness::Change& change) const {
  const auto moved = [&](std::optional<Nanoseconds> time) {
    return time ? std::optional(*time + (change.time - frame_time_)) : std::nullopt;
  };
  return stamp_ ? Status{change, moved(time_of(stamp_->timestamp)), moved(stamp_->utc)} : Status{change};
}

void StatusReporter::take_frame(const PaletteFrame& frame, const std::string& problem, bool watching) {
  const Nanoseconds time = now();
  std::unique_lock lock(mutex_);
  ended_ = false;
  // An application that has been told of blindness must hear of its end.
  if (!watching && !blindness_.is_blind()) {
    blindness_ = {};
    return;
  }
  if (frame.stamp.follows_seek) blindness_.forget_gap();
  for (const Blindness::Change& change : blindness_.take_frame(frame, problem, time)) {
    Status status =
        change.live ? Status{change, time_of(frame.stamp.timestamp), frame.stamp.utc} : status_of(change);
    // The frame may be of a backlog, and older than the announcement that it ends.
    if (const auto before = std::exchange(timed_out_, std::nullopt); before && !frame.stamp.jumped) {
      status.timestamp = std::max(status.timestamp, before->timestamp);
      if (status.utc) status.utc = std::max(status.utc, before->utc);
    }
    unposted_.push_back(std::move(status));
  }
  frame_time_ = frame.time;
  stamp_ = frame.stamp;
  post(lock);
}

void StatusReporter::take_gap(Nanoseconds from, Nanoseconds until) {
  std::unique_lock lock(mutex_);
  if (const auto change = blindness_.take_gap(from, until))
    unposted_.push_back(*(timed_out_ = status_of(*change)));
  post(lock);
}

void StatusReporter::check(bool watching) {
  const Owned<GstClock> clock(gst_element_get_clock(element_));
  // A file is not blind because it is read slowly. Only its own times can show that.
  const bool playing =
      should_be_playing(element_) && !is_upstream_file(GST_BASE_TRANSFORM_SINK_PAD(element_));
  const bool is_live = is_upstream_live(GST_BASE_TRANSFORM_SINK_PAD(element_));
  std::unique_lock lock(mutex_);
  // Times of two clocks cannot be compared.
  const bool same_clock = std::exchange(clock_, clock.get()) == clock.get();
  auto change = blindness_.check(now(), watching && playing && same_clock && !ended_);
  if (!change) return;
  // Counted timestamps stand still while no frames come.
  if (!is_live) change->time = frame_time_;
  timed_out_ = status_of(*change);
  if (is_live) timed_out_->utc = system_time_at(Clock::now());
  unposted_.push_back(*timed_out_);
  post(lock);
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
 * @timestamp: (uint64): When it happened, as the frames' timestamps count, in nanoseconds.
 * @utc: (uint64): The same, in nanoseconds since 1970. The field is absent if that is not known.
 *
 * It is posted while `regions`, `overlay` or `post-messages` is set. A pause and EOS do not count. Nor does a
 * file that is read slowly.
 */
void StatusReporter::post(std::unique_lock<std::mutex>& lock) {
  if (std::exchange(posting_, true)) return;
  while (!unposted_.empty()) {
    const Status status = std::move(unposted_.front());
    const auto& [live, reason, time] = status.change;
    unposted_.pop_front();
    lock.unlock();
    const GstClockTime timestamp = status.timestamp ? status.timestamp->count() : GST_CLOCK_TIME_NONE;
    post_with_utc(
        element_, status.utc,
        gst_structure_new("thermal-status", "live", G_TYPE_BOOLEAN, static_cast<gboolean>(live), "reason",
                          G_TYPE_STRING, reason.c_str(), "timestamp", G_TYPE_UINT64, timestamp, nullptr));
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
