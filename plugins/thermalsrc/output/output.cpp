// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/output.hpp"

#include <algorithm>

#include "thermalsrc/debug.hpp"

namespace thermal {
namespace {

/// Enough to keep both threads busy. More would only leave the cache.
constexpr size_t kUsualRoom = 4;
/// Waking a thread costs as much as decoding a small frame.
constexpr size_t kBatchBytes = 6 << 20;
constexpr size_t kMaxBatch = 16;
/// A push that takes this long is taken to be stuck rather than slow.
constexpr Milliseconds kStuck(250);
constexpr Milliseconds kStuckForGood(2000);
/// Frames that came during one push, from which a pad counts as blocked. Encoders look ahead by fewer.
constexpr size_t kBlockedFrames = PadQueue::kMaxFrames / 2;
/// Gaps end so long ago that a frame which is on its way does not fall into one.
constexpr Milliseconds kGapMargin(200);

}  // namespace

Output::Output(GstElement* element, const PerPad<GhostedPad>& pads)
    : element_(element),
      lanes_{{make_lane(Content::Image, pads[0]), make_lane(Content::Temperature, pads[1])}},
      combiner_(gst_flow_combiner_new(), gst_flow_combiner_free) {
  for (const Lane& lane : lanes_) gst_flow_combiner_add_pad(combiner_.get(), lane.pad);
}

Output::Lane Output::make_lane(Content content, const GhostedPad& pad) {
  return {.output = *this,
          .content = content,
          .pad = pad.pad,
          .ghost = pad.ghost,
          .pusher = PadPusher(pad.pad, content, group_id_),
          .room = kUsualRoom};
}

void Output::set_live(bool live) {
  const Lock lock(mutex_);
  live_ = live;
}

void Output::allow_batches() {
  const Lock lock(mutex_);
  in_batches_ = true;
}

void Output::wake_all() {
  for (Lane& lane : lanes_) lane.has_work.notify_one();
  changed_.notify_all();
}

void Output::set_playing(bool playing) {
  const Lock lock(mutex_);
  if (playing == playing_) return;
  playing_ = playing;
  const Clock::time_point now = Clock::now();
  if (!playing) {
    paused_at_ = now;
    return;
  }
  frame_came_ = std::min(frame_came_ + (now - paused_at_), now);
  for (Lane& lane : lanes_) lane.queue.postpone(now - paused_at_);
}

bool Output::activate(GstPad* pad, bool active) {
  Lane& lane = *std::ranges::find(lanes_, pad, &Lane::pad);
  Lock lock(mutex_);
  lane.flushing = !active;
  lane.queue.clear();
  wake_all();
  lock.unlock();
  return active ? gst_pad_start_task(pad, run_task, &lane, nullptr) : gst_pad_stop_task(pad);
}

void Output::set_format(const FrameFormat& format) {
  for (const Lane& lane : lanes_) check_carried(lane.ghost, lane.content, {&format.layout, 1});
  Lock lock(mutex_);
  if (format_ && *format_ == format) return;
  const bool is_first = !format_;
  format_ = std::make_shared<const FrameFormat>(format);
  if (in_batches_) {
    batch_ =
        std::clamp<size_t>(kBatchBytes / format.layout.line_bytes() / format.layout.lines(), 1, kMaxBatch);
  }
  for (Lane& lane : lanes_) {
    lane.room = std::max(lane.room, 2 * batch_);
    if (!lane.flushing && lane.flow != GST_FLOW_EOS) lane.queue.push({format_});
  }
  wake_all();
  if (live_ || !is_first) return;
  // A short file would be read before downstream has offered its pool.
  changed_.wait_for(lock, std::chrono::seconds(1), [&] {
    return std::ranges::all_of(
        lanes_, [&](const Lane& lane) { return lane.pool || lane.flushing || !is_carried(lane); });
  });
}

bool Output::takes_items(Lane& lane) {
  if (lane.flushing || !is_carried(lane)) return false;
  // No event says when a stopped element starts again, so it is tried with each frame.
  if (lane.flow == GST_FLOW_OK || lane.flow == GST_FLOW_FLUSHING) return true;
  if (!is_relinked(lane)) return false;
  GST_INFO_OBJECT(lane.pad, "Downstream has changed since it returned %s", gst_flow_get_name(lane.flow));
  lane.flow = GST_FLOW_OK;
  return true;
}

bool Output::wants_frame(Content content, std::shared_ptr<const FramePool>& pool) {
  const Lock lock(mutex_);
  Lane& lane = lanes_.at(static_cast<size_t>(content));
  if (!takes_items(lane)) return false;
  if (lane.pool && lane.pool->format() == *format_) pool = lane.pool;
  return true;
}

GstFlowReturn Output::push(PerPad<Owned<GstBuffer>> buffers) {
  Lock lock(mutex_);
  frame_came_ = Clock::now();
  for (Lane& lane : lanes_) {
    Owned<GstBuffer>& buffer = buffers.at(static_cast<size_t>(lane.content));
    if (buffer) position_ = frame_end_ = GST_BUFFER_PTS(buffer.get()) + GST_BUFFER_DURATION(buffer.get());
    if (lane.flushing || !is_carried(lane)) continue;
    if (!buffer || lane.flow == GST_FLOW_EOS) {
      count(lane, 1, lane.flow == GST_FLOW_EOS ? Loss::Ended : Loss::Absent);
      continue;
    }
    lane.queue.push({format_, std::move(buffer), serial_});
    if (!live_) continue;
    count(lane, lane.queue.drop_overflow(), Loss::Blocked);
    if (lane.queue.frames() >= kBlockedFrames && frame_came_ - lane.last_taken > kStuckForGood) {
      lane.losses.warn_once(Loss::Blocked);
    }
  }
  if (serial_++ % batch_ == 0) {
    // Tasks that woke to a taken lock would have to be woken again.
    lock.unlock();
    wake_all();
    lock.lock();
  }
  if (!live_) {
    for (Lane& lane : lanes_) wait_for_room(lock, lane);
  }
  post_warnings(lock);
  return flow();
}

/// An encoder that looks ahead gives a muxer nothing for dozens of frames, and the muxer takes nothing from
/// the other pad meanwhile. So a pad that is stuck while the other has run dry is given more room.
void Output::wait_for_room(Lock& lock, Lane& lane) {
  const Lane& other = lanes_.at(1 - static_cast<size_t>(lane.content));
  const auto has_room = [&] {
    return lane.flushing || flow_ != GST_FLOW_OK ||
           (lane.queue.frames() < lane.room && !lane.queue.is_full());
  };
  if (has_room()) return;
  wake_all();
  Clock::duration held_up{};
  while (!changed_.wait_for(lock, kStuck, has_room)) {
    const bool starves = other.idle && other.flow == GST_FLOW_OK && is_carried(other);
    held_up = starves && playing_ ? held_up + kStuck : Clock::duration::zero();
    if (starves && !lane.queue.is_full()) {
      lane.room *= 4;
      GST_INFO_OBJECT(lane.pad, "The other pad waits for this one, which may now queue %zu frames",
                      lane.room);
    } else if (held_up >= kStuckForGood && !warned_of_hold_up_) {
      warned_of_hold_up_ = true;
      lock.unlock();
      post_warning(element_, hold_up_warning(lane.content));
      lock.lock();
    }
  }
}

bool Output::push(Owned<GstEvent> event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  if (GST_EVENT_IS_SERIALIZED(event.get()) && type != GST_EVENT_FLUSH_STOP) {
    queue_event(event);
    return true;
  }
  if (type == GST_EVENT_FLUSH_START) {
    const Lock lock(mutex_);
    for (Lane& lane : lanes_) {
      lane.flushing = true;
      lane.queue.clear();
    }
    wake_all();
  }
  bool handled = false;
  for (const Lane& lane : lanes_)
    handled |= gst_pad_push_event(lane.pad, gst_event_ref(event.get())) != FALSE;
  for (Lane& lane : lanes_) {
    if (type == GST_EVENT_FLUSH_START) gst_pad_pause_task(lane.pad);
    if (type == GST_EVENT_FLUSH_STOP) stop_flushing(lane);
  }
  return handled;
}

void Output::queue_event(const Owned<GstEvent>& event) {
  const Lock lock(mutex_);
  const bool is_eos = GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS;
  ended_ = ended_ || is_eos;
  for (Lane& lane : lanes_) {
    const bool takes = takes_items(lane);
    // A pad that is not linked gets EOS too, for whatever is on its way to be linked.
    if (takes || (is_eos && !lane.flushing && lane.flow != GST_FLOW_EOS)) {
      lane.queue.push({.format = format_, .event = Owned<GstEvent>(gst_event_ref(event.get()))});
    }
  }
  wake_all();
}

void Output::stop_flushing(Lane& lane) {
  Lock lock(mutex_);
  // The task may be running, since a flush need not have been started.
  lane.flushing = true;
  wake_all();
  lock.unlock();
  gst_pad_pause_task(lane.pad);
  if (!gst_pad_is_active(lane.pad)) return;
  lane.pusher.flushed();
  lock.lock();
  lane.flow = flow_ = GST_FLOW_OK;
  ended_ = failed_ = false;
  position_ = frame_end_ = GST_CLOCK_TIME_NONE;
  lock.unlock();
  activate(lane.pad, true);
  // A shutdown may have come in between.
  if (!gst_pad_is_active(lane.pad)) activate(lane.pad, false);
}

void Output::push_gap() {
  const Lock lock(mutex_);
  const Clock::duration silence = Clock::now() - frame_came_ - kGapMargin;
  if (!live_ || !playing_ || ended_ || !GST_CLOCK_TIME_IS_VALID(frame_end_) || silence.count() <= 0) return;
  position_ = frame_end_ + std::chrono::nanoseconds(silence).count();
  for (Lane& lane : lanes_) {
    if (takes_items(lane)) lane.queue.push({.format = format_, .gap_until = position_});
  }
  wake_all();
}

void Output::count(Lane& lane, size_t frames, Loss loss) const {
  // Where the last pad has ended, so has the stream.
  if ((!live_ && loss == Loss::Ended) || frames == 0 || flow_ != GST_FLOW_OK) return;
  constexpr std::array kReasons = {"is too slow", "takes nothing", "has ended", "is unlinked or stopped"};
  GST_CAT_LEVEL_LOG(GST_CAT_DEFAULT,
                    loss == Loss::Slow || loss == Loss::Blocked ? GST_LEVEL_INFO : GST_LEVEL_LOG, lane.pad,
                    "Dropped %zu on this pad: downstream %s", frames, kReasons.at(static_cast<size_t>(loss)));
  lane.losses.add(frames, loss);
}

/// Leaves the lock unlocked.
void Output::post_warnings(Lock& lock) {
  const PerPad<std::optional<Loss>> losses{lanes_[0].losses.take_warning(), lanes_[1].losses.take_warning()};
  lock.unlock();
  for (const Content content : kContents) {
    if (const auto loss = losses.at(static_cast<size_t>(content)))
      post_warning(element_, loss_warning(content, *loss));
  }
}

GstClockTime Output::position() const {
  const Lock lock(mutex_);
  return position_;
}

bool Output::is_live() const {
  const Lock lock(mutex_);
  return live_;
}

GstFlowReturn Output::flow() const {
  const Lock lock(mutex_);
  if (std::ranges::any_of(lanes_, &Lane::flushing)) return GST_FLOW_FLUSHING;
  return flow_;
}

uint64_t Output::dropped(Content content) const {
  const Lock lock(mutex_);
  return lanes_.at(static_cast<size_t>(content)).losses.dropped();
}

}  // namespace thermal
