// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/frame_builder.hpp"
#include "capture/frame_counter.hpp"
#include "capture/route.hpp"

namespace thermal::v4l2 {

/// Frames from one node, from opening it until it is lost. Failures throw an Error.
class Capture {
 public:
  struct CapturedFrame {
    ByteView bytes;   ///< Valid until the next call. Empty if the driver reported damage.
    uint64_t number;  ///< Skips the frames that the driver lost.
    Clock::duration age;
  };

  /// Only opens the node. `known` is a format that has worked on it before.
  Capture(const std::string& path, const Config& config, const std::optional<NodeFormat>& known);

  /// Sets the node up at the first call. Nothing on an interrupt or at the deadline.
  std::optional<CapturedFrame> next(Clock::time_point deadline, const Interrupt& interrupt);

  [[nodiscard]] bool is_streaming() const { return streamer_.has_value(); }

  // Valid while it is streaming.
  [[nodiscard]] const NodeFormat& format() const { return format_; }
  [[nodiscard]] Transport transport() const;
  [[nodiscard]] size_t stride() const { return builder_->stride(); }
  /// Unless the driver knows it, only once there has been a frame.
  [[nodiscard]] Rate rate() const { return rate_.value_or(Rate{}); }
  [[nodiscard]] bool has_cached_buffers() const { return streamer_->is_cached(); }

 private:
  void start(const Interrupt& interrupt);
  void set_up_node(const Interrupt& interrupt);
  void set_up_route(Route& route, const Interrupt& interrupt);
  [[nodiscard]] bool is_known(const NodeFormat& format) const {
    return known_ && format.same_picture(*known_);
  }
  [[nodiscard]] bool has_temperature(const NodeFormat& format) const;
  bool shows_codes(const NodeFormat& format, const Interrupt& interrupt);
  [[nodiscard]] std::optional<Clock::duration> age_of(const Streamer::Buffer& buffer) const;
  [[nodiscard]] Clock::duration period() const { return rate_.value_or(Rate{25, 1}).time_of(1); }

  Config config_;
  Node node_;
  std::optional<NodeFormat> known_;
  const Model* identified_;  ///< By its USB id and sizes, where the settings name none.
  NodeFormat format_;
  int picture_rows_ = 0;
  bool chosen_for_model_ = false;
  /// The byte order that the source declares, if the receiver turns it round and it must be put back.
  std::optional<SampleFormat> restored_samples_;
  std::optional<FrameBuilder> builder_;
  std::optional<Streamer> streamer_;
  FrameCounter counter_;
  std::optional<Rate> rate_;
  std::optional<Rate> declared_rate_;
  bool measures_rate_ = false;
};

}  // namespace thermal::v4l2
