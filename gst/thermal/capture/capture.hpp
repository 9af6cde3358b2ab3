// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/frame_builder.hpp"
#include "capture/negotiation.hpp"

namespace thermal::v4l2 {

/// Frames from one node, from opening it until it is lost. Failures throw an Error.
class Capture {
 public:
  struct Frame {
    ByteView bytes;   ///< Valid until the next call. Empty if the driver reported damage.
    uint64_t number;  ///< Skips the frames that the driver lost.
    Clock::duration age;
  };

  /// Only opens the node. `known` is a format that has worked on it before.
  Capture(const std::string& path, const Wish& wish, const std::optional<NodeFormat>& known);

  /// Sets the node up at the first call. Nothing on an interrupt or at the deadline.
  std::optional<Frame> next(Clock::time_point deadline, const Interrupt& interrupt);

  [[nodiscard]] bool is_streaming() const { return streamer_.has_value(); }

  // Valid once there has been a frame.
  [[nodiscard]] const NodeFormat& format() const { return format_; }
  [[nodiscard]] Transport transport() const;
  [[nodiscard]] size_t stride() const { return builder_->stride(); }
  [[nodiscard]] Rate rate() const { return rate_.value_or(Rate{}); }
  [[nodiscard]] int queued_frames() const { return streamer_->buffer_count() - 1; }

 private:
  void start(const Interrupt& interrupt);
  bool shows_codes(const NodeFormat& format, const Interrupt& interrupt);
  [[nodiscard]] Clock::duration age_of(const Streamer::Buffer& buffer) const;
  bool is_measuring_rate(Clock::time_point time, uint32_t frames);

  Node node_;
  Wish wish_;
  std::optional<NodeFormat> known_;
  NodeFormat format_;
  bool chosen_for_model_ = false;
  std::optional<FrameBuilder> builder_;
  std::optional<Streamer> streamer_;
  std::optional<Rate> rate_;
  std::vector<double> intervals_;
  std::optional<Clock::time_point> last_time_;
  std::optional<uint32_t> last_sequence_;
  uint64_t number_ = 0;
};

}  // namespace thermal::v4l2
