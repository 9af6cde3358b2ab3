// SPDX-License-Identifier: LGPL-2.1-or-later
// The side of Output that each pad's task runs.
#include <algorithm>

#include "thermalsrc/debug.hpp"
#include "thermalsrc/output/output.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {

void Output::run_task(gpointer lane) {
  Output& output = static_cast<Lane*>(lane)->output;
  try {
    output.push_next(*static_cast<Lane*>(lane));
  } catch (const std::exception& error) {
    output.fail(error);
  }
}

void Output::push_next(Lane& lane) {
  Lock lock(mutex_);
  lane.idle = true;
  lane.has_work.wait(lock, [&] { return lane.flushing || !lane.queue.empty(); });
  lane.idle = false;
  if (lane.flushing) {
    lock.unlock();
    gst_pad_pause_task(lane.pad);
    return;
  }
  lane.last_taken = Clock::now();
  if (live_ && playing_) count(lane, lane.queue.drop_late(lane.last_taken), Loss::Slow);
  PadQueue::Item item = lane.queue.pop();
  changed_.notify_all();
  post_warnings(lock);
  push_item(lane, std::move(item));
}

void Output::push_item(Lane& lane, PadQueue::Item item) {
  const bool has_new_caps = lane.pusher.announce(item.format);
  if (item.event && GST_EVENT_TYPE(item.event.get()) == GST_EVENT_EOS)
    return end_pad(lane, std::move(item.event));
  if (item.event) return lane.pusher.push(std::move(item.event));
  if (!carries(item.format->layout, lane.content)) return;

  if (take_reconfigure(lane) || has_new_caps || !lane.pool) agree_on_pool(lane, *item.format);
  if (GST_CLOCK_TIME_IS_VALID(item.gap_until)) return lane.pusher.push_gap(item.gap_until);
  if (!item.buffer) return;
  // Only this thread writes the pool, so it reads it without the lock.
  handle_flow(lane, item, lane.pusher.push(lane.pool->make_readable(std::move(item.buffer)), item.serial));
}

/// The flag is the only sign of a new link, so it is traded for the flow under the lock.
bool Output::take_reconfigure(Lane& lane) {
  if (!gst_pad_needs_reconfigure(lane.pad)) return false;
  const Lock lock(mutex_);
  if (!gst_pad_check_reconfigure(lane.pad)) return false;
  lane.flow = GST_FLOW_OK;
  return true;
}

void Output::agree_on_pool(Lane& lane, const FrameFormat& format) {
  // The old pool goes first, in case downstream offers it again.
  Lock lock(mutex_);
  std::shared_ptr<const FramePool> pool = std::move(lane.pool);
  lock.unlock();
  pool.reset();
  // The query waits until every queue downstream has drained. Once they hold frames that may be for ever,
  // since a muxer can be waiting for more from this very thread.
  pool = lane.pusher.has_fed_peer() ? std::make_shared<const FramePool>(lane.content, format)
                                    : std::make_shared<const FramePool>(lane.content, format, lane.pad);
  lock.lock();
  lane.pool = std::move(pool);
  changed_.notify_all();
}

void Output::handle_flow(Lane& lane, const PadQueue::Item& item, GstFlowReturn flow) {
  const bool is_failure = flow < GST_FLOW_EOS;
  const bool ends = is_failure || flow == GST_FLOW_EOS;
  Lock lock(mutex_);
  if (lane.flushing) return;
  const GstFlowReturn state = ends ? GST_FLOW_EOS : std::min(flow, GST_FLOW_OK);
  if (state != lane.flow) GST_INFO_OBJECT(lane.pad, "Downstream returns %s", gst_flow_get_name(flow));
  lane.flow = state;
  lane.peer_has_stream = false;
  const GstFlowReturn combined = state == GST_FLOW_OK && is_carried(lane) ? GST_FLOW_OK : combine_flows();
  // A file must not be passed on in part, and a mistake in the pipeline shows at its first frame.
  const bool is_fatal = is_failure && (!live_ || item.serial == 0 || combined != GST_FLOW_OK);
  if (!failed_ && !is_fatal && combined != GST_FLOW_NOT_LINKED) flow_ = combined;
  changed_.notify_all();

  if (state == GST_FLOW_OK || flow == GST_FLOW_EOS) {
    lane.losses.frame_delivered();
  } else {
    count(lane, 1, Loss::Absent);
  }
  if (ends) count(lane, lane.queue.drop_all(), Loss::Ended);
  post_warnings(lock);

  if (is_fatal) fail(push_failure(lane.ghost, lane.content, *item.format, flow));
  if (is_failure && !is_fatal)
    post_warning(element_, push_failure(lane.ghost, lane.content, *item.format, flow));
  if (combined == GST_FLOW_NOT_LINKED) fail(nothing_linked());
  if (ends) end_pad(lane, Owned<GstEvent>(gst_event_new_eos()));
}

void Output::end_pad(Lane& lane, Owned<GstEvent> eos) {
  lane.pusher.push_eos(std::move(eos));
  const bool peer_has_stream = has_stream(real_peer(lane.pad).get());
  const Lock lock(mutex_);
  lane.peer_has_stream = peer_has_stream;
  // What was queued for the stream that has ended must not start another.
  if (lane.flow == GST_FLOW_EOS) lane.queue.clear();
}

/// The input is told only afterwards, or its own vaguer error could come first.
void Output::fail(const std::exception& error) {
  post_error(element_, error);
  const Lock lock(mutex_);
  failed_ = true;
  flow_ = GST_FLOW_ERROR;
  changed_.notify_all();
}

GstFlowReturn Output::combine_flows() {
  // The combiner reads each pad's last flow return, which pushes and events overwrite, so it is told ours
  // anew.
  gst_flow_combiner_reset(combiner_.get());
  GstFlowReturn combined = GST_FLOW_OK;
  bool is_stopped = false;
  for (const Lane& lane : lanes_) {
    GstFlowReturn flow = is_relinked(lane) ? GST_FLOW_OK : lane.flow;
    // An element that is being restarted is no reason to stop the other pad, or a camera.
    if (lane.flow == GST_FLOW_FLUSHING) flow = live_ ? GST_FLOW_OK : GST_FLOW_NOT_LINKED;
    if (!is_carried(lane)) flow = GST_FLOW_NOT_LINKED;
    is_stopped = is_stopped || lane.flow == GST_FLOW_FLUSHING;
    combined = gst_flow_combiner_update_pad_flow(combiner_.get(), lane.pad, flow);
  }
  return combined == GST_FLOW_NOT_LINKED && is_stopped ? GST_FLOW_FLUSHING : combined;
}

/// A new link sends RECONFIGURE. An element that was only restarted has forgotten its stream.
bool Output::is_relinked(const Lane& lane) const {
  return gst_pad_needs_reconfigure(lane.pad) ||
         (lane.flow == GST_FLOW_EOS && lane.peer_has_stream && !has_stream(real_peer(lane.pad).get()));
}

}  // namespace thermal
