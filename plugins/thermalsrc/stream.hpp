// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <mutex>

#include "thermalsrc/frame_clock.hpp"
#include "thermalsrc/input/input_caps.hpp"
#include "thermalsrc/output/frame_writer.hpp"
#include "thermalsrc/settings.hpp"
#include "thermalsrc/shutter.hpp"
#include "thermalsrc/signal_state.hpp"
#include "thermalsrc/watchdog.hpp"
#include "wire/decoder.hpp"

namespace thermal {

struct SourceStats : DecoderStats {
  uint64_t reconnects = 0;
  PerPad<uint64_t> pad_dropped{};
};

/// One run of thermalsrc, from PAUSED back to READY: it decodes the input's buffers, and gives the frames
/// their times and meta. Methods belong to the input's thread unless they say otherwise.
class Stream : private FrameSink {
 public:
  /// `element` is what messages come from. Throws if the settings or the links allow no frame.
  Stream(GstElement* element, const SourceSettings& settings, const PerPad<GhostedPad>& pads);

  /// The input is a regular file.
  void set_length(uint64_t bytes);
  GstFlowReturn chain(GstBuffer* buffer);
  /// Also called from other threads, for events that are not serialised.
  bool event(Owned<GstEvent> event);
  /// The input's device has failed.
  void lose_signal(const Error& reason);

  // From any thread:
  Output& output() { return output_; }
  Watchdog& watchdog() { return watchdog_; }
  /// The application ends the stream, so a lack of frames is no fault.
  void expect_eos() { eos_expected_ = true; }
  Shutter& shutter() { return shutter_; }
  [[nodiscard]] SourceStats stats() const;
  /// Of a capture whose length is known, once it has given a frame. Otherwise GST_CLOCK_TIME_NONE.
  [[nodiscard]] GstClockTime duration() const { return duration_; }

 private:
  FramePlanes begin_frame(const Layout& layout) override;
  void end_frame(const FrameInfo& frame) override;
  void frames_dropped(uint64_t count, const char* reason) override;

  void note_losses(GstBuffer* buffer);
  void feed(GstBuffer* buffer);
  void finish();
  void end(Owned<GstEvent> eos);
  [[nodiscard]] Rate rate_of(const Layout& layout) const;
  bool shows_shutter(const FrameInfo& frame);
  void drop_filler(const FrameInfo& frame);
  [[nodiscard]] std::string why_no_frames() const;
  /// Returns whether the frame ends a loss.
  bool follow_signal(const FrameInfo& frame, bool shutter_closed);
  void push_frame(const FrameInfo& frame, bool shutter_closed);
  void update_duration(const FrameClock::Stamp& stamp);
  [[nodiscard]] bool has_delivered_all() const {
    return settings_.num_buffers >= 0 && delivered_ >= static_cast<uint64_t>(settings_.num_buffers);
  }
  void publish_stats();

  GstElement* element_;
  const SourceSettings settings_;
  const Calibrator calibrator_;
  GstPad* temperature_pad_;
  Output output_;
  PerPad<FrameWriter> writers_{FrameWriter(PadKind::Image), FrameWriter(PadKind::Temperature)};
  Decoder decoder_;
  SignalState signal_;
  Shutter shutter_;

  bool fed_ = false;
  bool ended_ = false;
  bool discont_ = false;
  Filler filler_ = Filler::None;  ///< Of the latest frame.
  uint64_t filler_dropped_ = 0;
  uint64_t lost_ = 0;  ///< Frames since the last that was delivered.
  uint64_t still_frames_ = 0;
  Plane temperatures_;
  GstSegment segment_{};
  std::optional<InputCaps> input_caps_;  ///< Unset for a byte stream.
  std::optional<uint64_t> next_offset_;
  std::optional<FrameFormat> format_;
  FrameClock clock_;
  GstFlowReturn flow_ = GST_FLOW_OK;
  uint64_t delivered_ = 0;

  std::atomic<bool> eos_expected_ = false;
  std::atomic<GstClockTime> duration_ = GST_CLOCK_TIME_NONE;
  mutable std::mutex stats_mutex_;  ///< Guards stats_ alone.
  DecoderStats stats_;

  Watchdog watchdog_;  ///< Last, since its thread uses the others.
};

}  // namespace thermal
