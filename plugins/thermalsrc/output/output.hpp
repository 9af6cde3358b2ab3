// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstflowcombiner.h>

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "thermalsrc/output/drop_counter.hpp"
#include "thermalsrc/output/frame_pool.hpp"
#include "thermalsrc/output/pad_pusher.hpp"
#include "thermalsrc/output/pad_queue.hpp"

namespace thermal {

/// One of the demuxer's source pads, and the ghost pad of thermalsrc that stands for it.
struct GhostedPad {
  GstPad* pad = nullptr;
  GstPad* ghost = nullptr;
};

/// In the order of kPadKinds.
template <class T>
using PerPad = std::array<T, kPadKinds.size()>;

/// Hands frames from the input's thread to a task on each pad, so that neither pad waits for the other.
///
/// A live input never waits either: a pad that cannot keep up loses frames. Any other input waits for room.
///
/// On a live input:
/// - A branch that takes nothing gets a warning after 128 frames, and resumes with the newest.
/// - A branch that returns EOS or fails is sent EOS. It gets a new stream when it is linked anew or
///   restarted.
/// - A failure at the first frame, or of the only branch, is an error. So is having no branch.
/// Any other input is read 4 frames ahead, and up to 256 while one branch is stuck and the other has run
/// dry. Its errors come after the good frames before them.
class Output {
 public:
  /// Where the memory for a pad's next frame should come from.
  struct Demand {
    std::shared_ptr<const FramePool> pool;  ///< Null until the pad has negotiated one for this format.
    bool has_backlog;  ///< A pool never shrinks, so the frames of a backlog get memory of their own.
  };

  /// `element` is what messages come from.
  /// A live pad drops frames that have waited for longer than `max_delay`, unless that is 0.
  Output(GstElement* element, const PerPad<GhostedPad>& pads, Nanoseconds max_delay);

  // From state changes:
  void set_live(bool live);
  void set_playing(bool playing);
  /// Lets gaps flow before the first frame. Call it before the pads are active.
  void expect_format(const FrameFormat& format);
  /// The source is a file of temperatures. An image pad that is linked ends at once, and is no error unless
  /// it is the only one. Call it before the pads are active.
  void leave_out_image() { leaves_out_image_ = true; }
  bool activate(GstPad* pad, bool active);

  // From the input's thread:
  /// For the frames that follow. Throws if a linked pad has nothing in it.
  void set_format(const FrameFormat& format);
  /// For the frames that follow, after a seek.
  void set_segment(Owned<GstEvent> segment);
  /// Unset if the pad does not take the next frame.
  std::optional<Demand> demand(PadKind kind);
  /// A pad's buffer is null if it wanted none.
  GstFlowReturn push(PerPad<Owned<GstBuffer>> buffers);

  // From any thread:
  /// Waits until the queued frames are pushed, unless the input is live or the pads stand still.
  void drain();
  /// Of the segments on both pads, and of an EOS that the application has not sent.
  [[nodiscard]] guint32 seqnum() const { return seqnum_; }
  bool push(Owned<GstEvent> event);
  /// Tells downstream that no frame has come since the last one.
  void push_gap();
  /// The end of the last frame or gap.
  [[nodiscard]] GstClockTime position() const;
  /// The start of the last frame that a pad has begun to push.
  [[nodiscard]] GstClockTime pushed_time(GstPad* pad) const;
  [[nodiscard]] bool is_live() const;
  /// What the input is to be told.
  [[nodiscard]] GstFlowReturn flow() const;
  [[nodiscard]] uint64_t dropped(PadKind kind) const;

 private:
  using Lock = std::unique_lock<std::mutex>;

  /// The state of one source pad, and of what is linked to it.
  struct Branch {
    Output& output;
    const PadKind kind;
    GstPad* const pad;
    GstPad* const ghost;
    PadPusher pusher;                  ///< The task's own. The mutex guards what follows.
    std::condition_variable has_work;  ///< For the task.
    PadQueue queue;
    DropCounter drops;
    std::shared_ptr<const FramePool> pool;
    GstFlowReturn flow = GST_FLOW_OK;  ///< Of the last push. EOS also stands for a failure of this pad alone.
    bool peer_has_stream = false;      ///< Whether the peer had a stream when it was sent EOS.
    bool flushing = true;
    bool idle = false;  ///< The task waits for an item.
    Clock::time_point last_taken;
    GstClockTime pushed_time = GST_CLOCK_TIME_NONE;
    size_t room;  ///< Frames that an input which is not live may queue.
  };

  Branch make_branch(PadKind kind, const GhostedPad& pad);
  bool takes_items(Branch& branch);
  void enqueue(Branch& branch, PadQueue::Item item);
  void check_image_pad();
  void wake_all();
  void wait_for_room(Lock& lock, Branch& branch);
  void queue_event(const Owned<GstEvent>& event);
  void stop_flushing(Branch& branch);
  void post_warnings(Lock& lock);
  void count_drops(Branch& branch, size_t frames, DropReason reason) const;
  [[nodiscard]] bool is_carried(const Branch& branch) const {
    return format_ ? carries(format_->layout, branch.kind)
                   : !leaves_out_image_ || branch.kind != PadKind::Image;
  }

  static void run_task(gpointer branch);
  void push_next(Branch& branch);
  void push_item(Branch& branch, PadQueue::Item item);
  bool take_reconfigure(Branch& branch);
  void agree_on_pool(Branch& branch, const FrameFormat& format);
  void handle_flow(Branch& branch, const PadQueue::Item& item, GstFlowReturn flow);
  void await_restart(Branch& branch);
  void end_pad(Branch& branch, Owned<GstEvent> eos, bool may_go_on);
  void fail(const std::exception& error);
  GstFlowReturn combine_flows();
  [[nodiscard]] bool is_relinked(const Branch& branch) const;

  GstElement* element_;
  const Nanoseconds max_delay_;
  const guint group_id_ = gst_util_group_id_next();
  bool leaves_out_image_ = false;
  std::atomic<guint32> seqnum_ = gst_util_seqnum_next();

  /// Guards what follows. It is never held while pushing or posting; only a pad's object lock is taken inside
  /// it.
  mutable std::mutex mutex_;
  std::condition_variable changed_;  ///< For the input.
  PerPad<Branch> branches_;
  std::unique_ptr<GstFlowCombiner, decltype(&gst_flow_combiner_free)> combiner_;
  GstFlowReturn flow_ = GST_FLOW_OK;
  bool failed_ = false;
  bool live_ = false;
  bool playing_ = false;
  bool ended_ = false;
  bool warned_of_hold_up_ = false;
  Clock::time_point paused_at_ = Clock::now();
  std::shared_ptr<const FrameFormat> format_;
  std::shared_ptr<GstEvent> segment_;
  uint64_t serial_ = 0;
  GstClockTime frame_end_ = GST_CLOCK_TIME_NONE;
  GstClockTime position_ = GST_CLOCK_TIME_NONE;
  Clock::time_point frame_came_;
};

}  // namespace thermal
