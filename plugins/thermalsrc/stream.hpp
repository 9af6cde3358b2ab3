// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <mutex>

#include "common/control_link.hpp"
#include "stream/watchdog.hpp"
#include "thermalsrc/input/wire_feed.hpp"
#include "thermalsrc/output/frame_writer.hpp"
#include "thermalsrc/seeking.hpp"
#include "thermalsrc/settings.hpp"
#include "thermalsrc/signal_state.hpp"

namespace thermal {

struct SourceStats : FrameCounts {
  uint64_t reconnects = 0;
  PerPad<uint64_t> pad_dropped{};
};

/// One run of thermalsrc, from PAUSED back to READY. For each of the input's buffers it lets a FrameSource
/// take a step, and turns the frames into buffers for the two pads. Methods belong to the input's thread
/// unless they say otherwise.
class Stream : private FrameSource::Listener {
 public:
  /// `element` is what messages come from. Throws if the settings or the links allow no frame.
  Stream(GstElement* element, const SourceSettings& settings, const PerPad<GhostedPad>& pads);

  /// Whether the frames are in the input's buffers. Otherwise the source reads a file by itself.
  [[nodiscard]] bool takes_bytes() const { return wire_ != nullptr; }
  /// The input is a regular file.
  void set_length(uint64_t bytes) {
    wire_->set_length(bytes);
    is_file_ = true;
  }
  /// The camera may be absent. If the settings say what it will send, gaps in that format start the pipeline.
  void expect_absence();
  GstFlowReturn chain(GstBuffer* buffer);
  /// Also called from other threads, for events that are not serialised.
  bool event(Owned<GstEvent> event);
  /// The input's device has failed.
  void lose_signal(const Error& reason);

  // From any thread:
  [[nodiscard]] const SourceSettings& settings() const { return settings_; }
  Output& output() { return output_; }
  Watchdog& watchdog() { return watchdog_; }
  /// Null unless the source can seek.
  Seeking* seeking() { return source_->can_seek() ? &seeking_ : nullptr; }
  void take_control_state(const ControlState& state);
  /// Announces a lost signal if frames are overdue, and sends a gap. Call it about ten times a second.
  void check_signal();
  /// The application ends the stream, so a lack of frames is no fault.
  void expect_eos() { eos_expected_ = true; }
  /// True for the first error since the start or a flush. Later errors only follow from that one.
  bool is_first_error() { return !failed_.exchange(true); }
  [[nodiscard]] SourceStats stats() const;
  /// Of a file, once it has given a frame. Otherwise GST_CLOCK_TIME_NONE.
  [[nodiscard]] GstClockTime duration() const { return duration_; }

 private:
  FramePlanes begin_frame(const FrameFormat& format) override;
  void frame_complete() override;
  void end_frame(const SourceFrame& frame) override;
  [[nodiscard]] bool is_flushing() const override { return output_.flow() == GST_FLOW_FLUSHING; }
  [[nodiscard]] bool needs_temperatures() const override;
  void frames_dropped(uint64_t count, const char* reason) override;
  void warn(const std::string& text) override;

  void open_source();
  bool read(GstBuffer* buffer);
  void send_segment(std::optional<Nanoseconds> time);
  [[nodiscard]] FrameFormat output_format(FrameFormat format) const;
  void ask_controllers(bool signal_lost) const;
  void announce_loss(const Error& reason);
  void finish();
  void end(Owned<GstEvent> eos);
  void update_duration(const DecodedFrame& frame);
  [[nodiscard]] bool has_delivered_all() const {
    return settings_.num_buffers >= 0 && delivered_ >= static_cast<uint64_t>(settings_.num_buffers);
  }
  void publish_stats();

  GstElement* element_;
  const SourceSettings settings_;
  const PerPad<GhostedPad> pads_;
  Output output_;
  PerPad<FrameWriter> writers_{FrameWriter(PadKind::Image), FrameWriter(PadKind::Temperature)};
  std::optional<Nanoseconds> start_;
  std::unique_ptr<FrameSource> source_;
  WireStream* wire_ = nullptr;  ///< The source, if its frames are in bytes.
  std::optional<WireFeed> feed_;
  Seeking seeking_;
  SignalState signal_;
  Watchdog watchdog_;

  bool is_file_ = false;  ///< It is set before any thread starts.
  bool fed_ = false;
  bool ended_ = false;
  bool discont_ = false;
  std::optional<FrameFormat> format_;
  Plane temperatures_;  ///< Of the frame that is being decoded.
  GstFlowReturn flow_ = GST_FLOW_OK;
  uint64_t delivered_ = 0;
  uint64_t next_number_ = 0;

  std::atomic<bool> eos_expected_ = false;
  std::atomic<bool> failed_ = false;
  std::atomic<GstClockTime> duration_ = GST_CLOCK_TIME_NONE;
  mutable std::mutex stats_mutex_;  ///< Guards stats_ alone.
  FrameCounts stats_;
};

}  // namespace thermal
