// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <mutex>

#include "thermalsrc/frame_clock.hpp"
#include "thermalsrc/transport_caps.hpp"
#include "thermalsrc/watchdog.hpp"
#include "wire/decoder.hpp"

namespace thermal {

/// One run of thermalsrc, from PAUSED back to READY: buffers and events of the input go in, and frames go
/// out on two pads. Methods belong to the streaming thread unless they say otherwise.
class Stream : private FrameSink {
 public:
  /// `element` is what messages come from. Throws if the settings or the links allow no frame.
  Stream(GstElement* element, const SourceSettings& settings, const std::array<GstPad*, 2>& pads,
         const std::array<Branch, 2>& branches);

  void set_length(uint64_t bytes) { decoder_.set_length(bytes); }
  GstFlowReturn chain(GstBuffer* buffer);
  /// Also called from other threads, for events that are not serialised.
  bool event(Owned<GstEvent> event);

  // From any thread:
  Watchdog& watchdog() { return watchdog_; }
  /// The application ends the stream, so a lack of frames is no fault.
  void expect_eos() { eos_expected_ = true; }
  /// In microseconds of g_get_monotonic_time().
  void set_shutter_closed_until(gint64 time) { shutter_closed_until_ = time; }
  [[nodiscard]] DecoderStats stats() const;

 private:
  FramePlanes begin_frame(const Layout& layout) override;
  void end_frame(const FrameInfo& frame) override;

  void note_losses(GstBuffer* buffer);
  void feed(GstBuffer* buffer);
  void finish();
  void start_once();
  bool forward(Owned<GstEvent> event);
  [[nodiscard]] Rate rate_of(const Layout& layout) const;
  void follow_shutter(bool repeated);
  [[nodiscard]] bool has_delivered_all() const {
    return settings_.num_buffers >= 0 && delivered_ >= static_cast<uint64_t>(settings_.num_buffers);
  }
  void publish_stats();

  GstElement* element_;
  const SourceSettings settings_;
  std::array<Outlet, 2> outlets_;
  Decoder decoder_;
  Watchdog watchdog_;

  bool started_ = false;
  bool fed_ = false;
  bool ended_ = false;
  bool discont_ = false;
  bool shutter_closed_ = false;
  GstSegment segment_{};
  std::optional<Delivery> delivery_;
  std::optional<uint64_t> next_offset_;
  std::optional<StreamShape> shape_;
  FrameClock clock_;
  GstFlowReturn flow_ = GST_FLOW_OK;
  uint64_t delivered_ = 0;

  std::atomic<bool> eos_expected_ = false;
  std::atomic<gint64> shutter_closed_until_ = 0;
  mutable std::mutex stats_mutex_;  ///< Guards stats_ alone.
  DecoderStats stats_;
};

}  // namespace thermal
