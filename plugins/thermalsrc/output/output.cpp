// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/output.hpp"

#include <algorithm>

#include "thermalsrc/debug.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {
namespace {

/// Frames that a file is read ahead. This keeps both threads busy, and more would not fit into the cache.
constexpr size_t kUsualRoom = 4;
/// How often to look at something that sends no event when it changes.
constexpr Milliseconds kRetry(10);
/// A push that takes this long is taken to be stuck rather than slow.
constexpr Milliseconds kStuck(250);
constexpr Milliseconds kStuckForGood(2000);
/// A pad counts as blocked once so many frames have come during one push. Encoders look ahead by fewer.
constexpr size_t kBlockedFrames = PadQueue::kMaxFrames / 2;
/// A GAP event ends this long before now, so that it does not overlap a frame which is being captured.
constexpr Milliseconds kGapMargin(200);

}  // namespace

Output::Output(GstElement* element, const PerPad<GhostedPad>& pads, Nanoseconds max_delay)
    : element_(element),
      max_delay_(max_delay),
      branches_{{make_branch(PadKind::Image, pads[0]), make_branch(PadKind::Temperature, pads[1])}},
      combiner_(gst_flow_combiner_new(), gst_flow_combiner_free) {
  for (const Branch& branch : branches_) gst_flow_combiner_add_pad(combiner_.get(), branch.pad);
}

Output::Branch Output::make_branch(PadKind kind, const GhostedPad& pad) {
  return {.output = *this,
          .kind = kind,
          .pad = pad.pad,
          .ghost = pad.ghost,
          .pusher = PadPusher(pad.pad, kind, group_id_),
          .room = kUsualRoom};
}

void Output::expect_format(const FrameFormat& format) {
  const Lock lock(mutex_);
  format_ = std::make_shared<const FrameFormat>(format);
  frame_end_ = 0;
  frame_came_ = paused_at_;
}

void Output::set_live(bool live) {
  const Lock lock(mutex_);
  live_ = live;
}

void Output::wake_all() {
  for (Branch& branch : branches_) branch.has_work.notify_one();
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
  for (Branch& branch : branches_) branch.queue.postpone(now - paused_at_);
}

bool Output::activate(GstPad* pad, bool active) {
  Branch& branch = *std::ranges::find(branches_, pad, &Branch::pad);
  Lock lock(mutex_);
  branch.flushing = !active;
  branch.queue.clear();
  wake_all();
  lock.unlock();
  return active ? gst_pad_start_task(pad, run_task, &branch, nullptr) : gst_pad_stop_task(pad);
}

/// Each item names its format and its segment, so that dropping others loses neither.
void Output::enqueue(Branch& branch, PadQueue::Item item) {
  item.format = format_;
  item.segment = segment_;
  branch.queue.push(std::move(item));
}

void Output::check_image_pad() {
  if (!real_peer(branches_[0].ghost)) return;
  if (!real_peer(branches_[1].ghost)) throw file_has_no_image(true);
  post_warning(element_, file_has_no_image(false));
}

void Output::set_segment(Owned<GstEvent> segment) {
  seqnum_ = gst_event_get_seqnum(segment.get());
  const Lock lock(mutex_);
  segment_ = std::move(segment);
  // A sink on a pad without frames would wait for ever. A flush has made it forget the last EOS.
  for (Branch& branch : branches_) {
    if (is_carried(branch) || branch.flushing || branch.flow == GST_FLOW_EOS) continue;
    Owned<GstEvent> eos(gst_event_new_eos());
    gst_event_set_seqnum(eos.get(), seqnum_);
    enqueue(branch, {.event = std::move(eos)});
    branch.flow = GST_FLOW_EOS;
  }
  wake_all();
}

void Output::set_format(const FrameFormat& format) {
  if (!leaves_out_image_) {
    for (const Branch& branch : branches_) check_carried(branch.ghost, branch.kind, {&format.layout, 1});
  }
  Lock lock(mutex_);
  if (format_ && *format_ == format) return;
  const bool is_first = !format_;
  format_ = std::make_shared<const FrameFormat>(format);
  // A file's caps go with its frame, since only that shows where the segment starts.
  if (leaves_out_image_) {
    lock.unlock();
    if (is_first) check_image_pad();
    return;
  }
  for (Branch& branch : branches_) {
    if (!branch.flushing && branch.flow != GST_FLOW_EOS) enqueue(branch, {});
  }
  wake_all();
  if (live_ || !is_first) return;
  // A short file would be read before downstream has offered its pool.
  changed_.wait_for(lock, std::chrono::seconds(1), [&] {
    return std::ranges::all_of(branches_, [&](const Branch& branch) {
      return branch.pool || branch.flushing || !is_carried(branch);
    });
  });
}

bool Output::takes_items(Branch& branch) {
  if (branch.flushing || !is_carried(branch)) return false;
  // No event says when a stopped element starts again, so it is tried with each frame.
  if (branch.flow == GST_FLOW_OK || branch.flow == GST_FLOW_FLUSHING) return true;
  if (!is_relinked(branch)) return false;
  GST_INFO_OBJECT(branch.pad, "Downstream has changed since it returned %s", gst_flow_get_name(branch.flow));
  branch.flow = GST_FLOW_OK;
  return true;
}

std::optional<Output::Demand> Output::demand(PadKind kind) {
  const Lock lock(mutex_);
  Branch& branch = branches_.at(static_cast<size_t>(kind));
  if (!takes_items(branch)) return std::nullopt;
  const bool has_backlog = branch.queue.frames() >= 2 * kUsualRoom;
  return Demand{branch.pool && branch.pool->format() == *format_ ? branch.pool : nullptr, has_backlog};
}

GstFlowReturn Output::push(PerPad<Owned<GstBuffer>> buffers) {
  Lock lock(mutex_);
  frame_came_ = Clock::now();
  for (Branch& branch : branches_) {
    Owned<GstBuffer>& buffer = buffers.at(static_cast<size_t>(branch.kind));
    if (buffer) position_ = frame_end_ = GST_BUFFER_PTS(buffer.get()) + GST_BUFFER_DURATION(buffer.get());
    if (branch.flushing || !is_carried(branch)) continue;
    if (!buffer || branch.flow == GST_FLOW_EOS) {
      count_drops(branch, 1, branch.flow == GST_FLOW_EOS ? DropReason::Ended : DropReason::Absent);
      continue;
    }
    enqueue(branch, {.buffer = std::move(buffer), .serial = serial_});
    if (!live_) continue;
    if (max_delay_.count() > 0)
      count_drops(branch, branch.queue.drop_older_than(max_delay_, frame_came_), DropReason::Slow);
    count_drops(branch, branch.queue.drop_overflow(), DropReason::Blocked);
    if (branch.queue.frames() >= kBlockedFrames && frame_came_ - branch.last_taken > kStuckForGood) {
      branch.drops.warn_once(DropReason::Blocked);
    }
  }
  ++serial_;
  wake_all();
  if (!live_) {
    for (Branch& branch : branches_) wait_for_room(lock, branch);
  }
  post_warnings(lock);
  return flow();
}

/// An encoder that looks ahead gives a muxer nothing for dozens of frames, and the muxer takes nothing from
/// the other pad meanwhile. So a pad that is stuck while the other has run dry is given more room.
void Output::wait_for_room(Lock& lock, Branch& branch) {
  const Branch& other = branches_.at(1 - static_cast<size_t>(branch.kind));
  const auto has_room = [&] {
    return branch.flushing || flow_ != GST_FLOW_OK ||
           (branch.queue.frames() < branch.room && !branch.queue.is_full());
  };
  Clock::duration held_up{};
  while (!changed_.wait_for(lock, kStuck, has_room)) {
    const bool starves = other.idle && other.flow == GST_FLOW_OK && is_carried(other);
    held_up = starves && playing_ ? held_up + kStuck : Clock::duration::zero();
    if (starves && !branch.queue.is_full()) {
      branch.room *= 4;
      GST_INFO_OBJECT(branch.pad, "The other pad waits for this one, which may now queue %zu frames",
                      branch.room);
    } else if (held_up >= kStuckForGood && !warned_of_hold_up_) {
      warned_of_hold_up_ = true;
      lock.unlock();
      post_warning(element_, hold_up_warning(branch.kind));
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
    for (Branch& branch : branches_) {
      branch.flushing = true;
      branch.queue.clear();
    }
    wake_all();
  }
  if (type == GST_EVENT_FLUSH_STOP) seqnum_ = gst_event_get_seqnum(event.get());
  bool handled = false;
  for (const Branch& branch : branches_)
    handled |= gst_pad_push_event(branch.pad, gst_event_ref(event.get())) != FALSE;
  for (Branch& branch : branches_) {
    if (type == GST_EVENT_FLUSH_START) gst_pad_pause_task(branch.pad);
    if (type == GST_EVENT_FLUSH_STOP) stop_flushing(branch);
  }
  return handled;
}

void Output::queue_event(const Owned<GstEvent>& event) {
  const Lock lock(mutex_);
  const bool is_eos = GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS;
  ended_ = ended_ || is_eos;
  for (Branch& branch : branches_) {
    const bool takes = takes_items(branch);
    // A pad that is not linked gets EOS too, so that an element which is linked later receives it.
    if (takes || (is_eos && !branch.flushing && branch.flow != GST_FLOW_EOS)) {
      enqueue(branch, {.event = Owned<GstEvent>(gst_event_copy(event.get()))});
    }
  }
  wake_all();
}

void Output::stop_flushing(Branch& branch) {
  Lock lock(mutex_);
  // The task may be running, since a flush need not have been started.
  branch.flushing = true;
  wake_all();
  lock.unlock();
  gst_pad_pause_task(branch.pad);
  if (!gst_pad_is_active(branch.pad)) return;
  branch.pusher.flushed();
  lock.lock();
  branch.flow = flow_ = GST_FLOW_OK;
  ended_ = failed_ = false;
  position_ = frame_end_ = branch.pushed_time = GST_CLOCK_TIME_NONE;
  lock.unlock();
  activate(branch.pad, true);
  // A shutdown may have come in between.
  if (!gst_pad_is_active(branch.pad)) activate(branch.pad, false);
}

void Output::drain() {
  Lock lock(mutex_);
  const auto is_drained = [&] {
    return live_ || flow_ != GST_FLOW_OK || std::ranges::all_of(branches_, [](const Branch& branch) {
             return branch.flushing || (branch.queue.empty() && branch.idle);
           });
  };
  // A muxer may wait for a frame that will never come, so the wait ends once nothing moves.
  for (Clock::time_point moved = Clock::now(); !is_drained() && Clock::now() < moved + kStuckForGood;) {
    changed_.wait_for(lock, kRetry);
    for (const Branch& branch : branches_) moved = std::max(moved, branch.last_taken);
  }
}

void Output::push_gap() {
  const Lock lock(mutex_);
  const Clock::duration silence = Clock::now() - frame_came_ - kGapMargin;
  if (!live_ || !playing_ || ended_ || !GST_CLOCK_TIME_IS_VALID(frame_end_) || silence.count() <= 0) return;
  position_ = frame_end_ + std::chrono::nanoseconds(silence).count();
  for (Branch& branch : branches_) {
    if (takes_items(branch)) enqueue(branch, {.gap_until = position_});
  }
  wake_all();
}

void Output::count_drops(Branch& branch, size_t frames, DropReason reason) const {
  // Nothing is lost if the whole stream has ended, or if a branch of a file has all the frames that it wants.
  if ((!live_ && reason == DropReason::Ended) || frames == 0 || flow_ != GST_FLOW_OK) return;
  constexpr std::array kReasons = {"is too slow", "takes nothing", "has ended", "is unlinked or stopped"};
  GST_CAT_LEVEL_LOG(
      GST_CAT_DEFAULT,
      reason == DropReason::Slow || reason == DropReason::Blocked ? GST_LEVEL_INFO : GST_LEVEL_LOG,
      branch.pad, "Dropped %zu on this pad: downstream %s", frames, kReasons.at(static_cast<size_t>(reason)));
  branch.drops.add(frames, reason);
}

/// Leaves the lock unlocked.
void Output::post_warnings(Lock& lock) {
  const PerPad<std::optional<DropReason>> drops{branches_[0].drops.take_warning(),
                                                branches_[1].drops.take_warning()};
  lock.unlock();
  for (const PadKind kind : kPadKinds) {
    if (const auto reason = drops.at(static_cast<size_t>(kind)))
      post_warning(element_, loss_warning(kind, *reason));
  }
}

GstClockTime Output::position() const {
  const Lock lock(mutex_);
  return position_;
}

GstClockTime Output::pushed_time(GstPad* pad) const {
  const Lock lock(mutex_);
  return std::ranges::find(branches_, pad, &Branch::pad)->pushed_time;
}

bool Output::is_live() const {
  const Lock lock(mutex_);
  return live_;
}

GstFlowReturn Output::flow() const {
  const Lock lock(mutex_);
  if (std::ranges::any_of(branches_, &Branch::flushing)) return GST_FLOW_FLUSHING;
  return flow_;
}

uint64_t Output::dropped(PadKind kind) const {
  const Lock lock(mutex_);
  return branches_.at(static_cast<size_t>(kind)).drops.dropped();
}

// The rest runs on each pad's own task.

void Output::run_task(gpointer branch) {
  Output& output = static_cast<Branch*>(branch)->output;
  try {
    output.push_next(*static_cast<Branch*>(branch));
  } catch (const std::exception& error) {
    output.fail(error);
  }
}

void Output::push_next(Branch& branch) {
  Lock lock(mutex_);
  branch.idle = true;
  branch.has_work.wait(lock, [&] { return branch.flushing || !branch.queue.empty(); });
  branch.idle = false;
  if (branch.flushing) {
    lock.unlock();
    gst_pad_pause_task(branch.pad);
    return;
  }
  branch.last_taken = Clock::now();
  if (live_ && playing_) {
    count_drops(branch,
                max_delay_.count() > 0 ? branch.queue.drop_older_than(max_delay_, branch.last_taken)
                                       : branch.queue.drop_late(branch.last_taken),
                DropReason::Slow);
    if (branch.queue.has_standing_delay()) branch.drops.warn_once(DropReason::Late);
  }
  PadQueue::Item item = branch.queue.pop();
  if (item.buffer) branch.pushed_time = GST_BUFFER_PTS(item.buffer.get());
  changed_.notify_all();
  post_warnings(lock);
  push_item(branch, std::move(item));
}

void Output::push_item(Branch& branch, PadQueue::Item item) {
  const bool has_new_caps = branch.pusher.announce(item.format, item.segment, seqnum_);
  if (item.event && GST_EVENT_TYPE(item.event.get()) == GST_EVENT_EOS)
    return end_pad(branch, std::move(item.event), item.segment != nullptr);
  if (item.event) return branch.pusher.push(std::move(item.event));
  if (!carries(item.format->layout, branch.kind)) return;

  if (take_reconfigure(branch) || has_new_caps || !branch.pool) agree_on_pool(branch, *item.format);
  if (GST_CLOCK_TIME_IS_VALID(item.gap_until)) return branch.pusher.push_gap(item.gap_until);
  if (!item.buffer) return;
  // Only this thread writes the pool, so it reads it without the lock.
  handle_flow(branch, item,
              branch.pusher.push(branch.pool->make_readable(std::move(item.buffer)), item.serial));
}

/// The input's thread learns of a new link from the pad's reconfigure flag. So the flag is cleared and the
/// flow is reset under one lock, or that thread could see neither and drop a frame.
bool Output::take_reconfigure(Branch& branch) {
  if (!gst_pad_needs_reconfigure(branch.pad)) return false;
  const Lock lock(mutex_);
  if (!gst_pad_check_reconfigure(branch.pad)) return false;
  branch.flow = GST_FLOW_OK;
  return true;
}

void Output::agree_on_pool(Branch& branch, const FrameFormat& format) {
  // The old pool goes first, in case downstream offers it again.
  Lock lock(mutex_);
  std::shared_ptr<const FramePool> pool = std::move(branch.pool);
  lock.unlock();
  pool.reset();
  // The query waits until every queue downstream has drained. Once they hold frames that may be for ever,
  // since a muxer can be waiting for more from this very thread.
  pool = branch.pusher.has_fed_peer() ? std::make_shared<const FramePool>(branch.kind, format)
                                      : std::make_shared<const FramePool>(branch.kind, format, branch.pad);
  lock.lock();
  branch.pool = std::move(pool);
  changed_.notify_all();
}

void Output::handle_flow(Branch& branch, const PadQueue::Item& item, GstFlowReturn flow) {
  const bool is_failure = flow < GST_FLOW_EOS;
  const bool ends = is_failure || flow == GST_FLOW_EOS;
  Lock lock(mutex_);
  if (branch.flushing) return;
  const GstFlowReturn state = ends ? GST_FLOW_EOS : std::min(flow, GST_FLOW_OK);
  if (state != branch.flow) GST_INFO_OBJECT(branch.pad, "Downstream returns %s", gst_flow_get_name(flow));
  branch.flow = state;
  branch.peer_has_stream = false;
  const GstFlowReturn combined = state == GST_FLOW_OK && is_carried(branch) ? GST_FLOW_OK : combine_flows();
  // One failed branch is an error for a file, which must arrive whole. For a camera it is an error only at
  // the first frame, where it means a mistake in the pipeline, or if no other branch is left.
  const bool is_fatal = is_failure && (!live_ || item.serial == 0 || combined != GST_FLOW_OK);
  if (!failed_ && !is_fatal && combined != GST_FLOW_NOT_LINKED && combined != GST_FLOW_FLUSHING)
    flow_ = combined;
  changed_.notify_all();

  if (state == GST_FLOW_OK || flow == GST_FLOW_EOS) {
    branch.drops.frame_delivered();
  } else {
    count_drops(branch, 1, DropReason::Absent);
  }
  if (ends) count_drops(branch, branch.queue.drop_all(), DropReason::Ended);
  post_warnings(lock);

  if (is_fatal) fail(push_failure(branch.ghost, branch.kind, *item.format, flow));
  if (is_failure && !is_fatal)
    post_warning(element_, push_failure(branch.ghost, branch.kind, *item.format, flow));
  if (combined == GST_FLOW_NOT_LINKED) fail(nothing_linked());
  if (combined == GST_FLOW_FLUSHING) await_restart(branch);
  if (!ends) return;
  Owned<GstEvent> eos(gst_event_new_eos());
  gst_event_set_seqnum(eos.get(), seqnum_);
  end_pad(branch, std::move(eos), false);
}

/// The only branch of a file is stopped. Without this wait, the whole file would be read and thrown away.
void Output::await_restart(Branch& branch) {
  for (bool is_open = false; !is_open;) {
    const Owned<GstPad> peer = real_peer(branch.pad);
    is_open = !peer || gst_pad_is_active(peer.get());
    Lock lock(mutex_);
    if (branch.has_work.wait_for(lock, kRetry, [&] { return branch.flushing; })) return;
  }
}

/// `may_go_on` if a seek can bring the stream back. Otherwise what follows is a new stream.
void Output::end_pad(Branch& branch, Owned<GstEvent> eos, bool may_go_on) {
  branch.pusher.push_eos(std::move(eos), may_go_on);
  const bool peer_has_stream = has_stream(real_peer(branch.pad).get());
  const Lock lock(mutex_);
  branch.peer_has_stream = peer_has_stream;
  // What was queued for the stream that has ended must not start another.
  if (branch.flow == GST_FLOW_EOS) branch.queue.clear();
}

/// The error is posted before the flow is set. Otherwise the input's vaguer error could come first.
void Output::fail(const std::exception& error) {
  post_error(element_, error);
  const Lock lock(mutex_);
  failed_ = true;
  flow_ = GST_FLOW_ERROR;
  changed_.notify_all();
}

GstFlowReturn Output::combine_flows() {
  // The combiner reads each pad's last flow return, which every push and event overwrites. So it is reset,
  // and given the flows that we keep.
  gst_flow_combiner_reset(combiner_.get());
  GstFlowReturn combined = GST_FLOW_OK;
  bool is_stopped = false;
  for (const Branch& branch : branches_) {
    GstFlowReturn flow = is_relinked(branch) ? GST_FLOW_OK : branch.flow;
    // An element that is being restarted is no reason to stop the other pad, or a camera.
    if (branch.flow == GST_FLOW_FLUSHING) flow = live_ ? GST_FLOW_OK : GST_FLOW_NOT_LINKED;
    if (!is_carried(branch)) flow = GST_FLOW_NOT_LINKED;
    is_stopped = is_stopped || branch.flow == GST_FLOW_FLUSHING;
    combined = gst_flow_combiner_update_pad_flow(combiner_.get(), branch.pad, flow);
  }
  return combined == GST_FLOW_NOT_LINKED && is_stopped ? GST_FLOW_FLUSHING : combined;
}

/// A new link sends RECONFIGURE. An element that was only restarted has forgotten its stream.
bool Output::is_relinked(const Branch& branch) const {
  return gst_pad_needs_reconfigure(branch.pad) ||
         (branch.flow == GST_FLOW_EOS && branch.peer_has_stream && !has_stream(real_peer(branch.pad).get()));
}

}  // namespace thermal
