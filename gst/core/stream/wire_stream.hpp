// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>

#include "measure/calibrator.hpp"
#include "source/frame_source.hpp"
#include "stream/frame_pipeline.hpp"
#include "stream/pending_settings.hpp"
#include "stream/row_reader.hpp"
#include "stream/shutter.hpp"
#include "stream/telemetry_unit.hpp"
#include "wire/decoder.hpp"

namespace thermal {

/// The format of an input that delivers whole frames, such as a V4L2 node.
struct TransportFormat {
  Transport transport;
  size_t stride = 0;
  Rate rate;  ///< 0 if unknown.
  bool operator==(const TransportFormat&) const = default;
};

/// One buffer from an input.
struct WireBuffer {
  ByteView bytes;
  std::optional<TransportFormat> format;  ///< Unset for a piece of a byte stream.
  std::optional<uint64_t> sequence;       ///< The transport's count, which skips the buffers that it lost.
  bool discont = false;                   ///< Something is missing before it.
  bool damaged = false;
  bool stale = false;  ///< It was captured during a pause. It is decoded, but its frames are not delivered.
  bool starts_anew = false;  ///< It begins another capture, as when a file is repeated.
  std::optional<Nanoseconds> timestamp;
  /// When the capture of its frame began, to compare with the times of an FFC.
  Clock::time_point captured;
};

/// The source whose frames are in a module's bytes. It takes them through the decoder, the user's calibration
/// and the frame pipeline. Plain words may have metadata rows, which it reads and takes off.
class WireStream : public FrameSource, private FrameSink {
 public:
  /// A `rate` of 0 is that of the transport, or else the model's.
  WireStream(const StreamSettings& settings, Calibrator calibrator, Rate rate, Listener& listener);

  /// The input is a regular file.
  void set_length(uint64_t bytes) { decoder_.set_length(bytes); }
  /// For the next read(). Its bytes must stay valid until that returns.
  void take(const WireBuffer& buffer) { next_buffer_ = buffer; }
  bool read() override;
  /// The next frame follows a lost signal, and its counted time is not before this.
  void resume_at(std::optional<Nanoseconds> time) {
    not_before_ = time;
    settings_.restart_wait();
  }
  void finish() override;
  void warn_of_damage() override;
  /// A flush: pending bytes are given up, and numbers and times start from 0.
  void restart();

  Shutter& shutter() { return shutter_; }
  PendingSettings& settings() { return settings_; }
  /// From any thread. A Lepton sends no frames during an FFC. Without telemetry, one can come at any time.
  [[nodiscard]] bool may_pause_for_ffc(Clock::time_point now) const;
  /// Of frames with this layout.
  [[nodiscard]] FrameFormat format_of(const Layout& layout) const;
  [[nodiscard]] FrameCounts counts() const override;
  [[nodiscard]] std::optional<Nanoseconds> duration() const override { return duration_; }
  /// Whether the module has sent only what modules send while they start.
  [[nodiscard]] bool is_starting() const {
    return decoder_.only_blanking() || (delivered_ == 0 && filler_ == Filler::OneWord);
  }
  [[nodiscard]] std::string why_no_frames() const {
    return filler_ != Filler::None ? explain(filler_) : decoder_.diagnosis();
  }

 private:
  FramePlanes begin_frame(const Layout& layout) override;
  void end_frame(const FrameInfo& wire) override;
  void frames_dropped(uint64_t count, const char* reason) override {
    listener_.frames_dropped(count, reason);
  }

  void note_losses(const WireBuffer& buffer);
  [[nodiscard]] Rate rate_of(const Layout& layout) const;
  void drop_filler();
  FramePlanes ask_listener();
  void read_rows(const Layout& layout, FrameFacts& input);
  Filler read_telemetry(const FrameInfo& wire, FrameFacts& input);
  void deliver(const FrameInfo& wire, FrameFacts& input);
  void warn_of_leftover();

  Listener& listener_;
  const Calibrator calibrator_;
  TelemetryUnit unit_{calibrator_};
  const Rate rate_;
  Decoder decoder_;
  Shutter shutter_;
  PendingSettings settings_;
  FramePipeline pipeline_;

  WireBuffer next_buffer_;
  WireBuffer buffer_;  ///< The latest. Its bytes are valid only during read().
  bool fed_ = false;
  bool had_settings_ = false;
  std::atomic<bool> is_lepton_ = false;
  std::atomic<bool> ffc_is_near_ = false;
  std::optional<FrameFormat> format_;
  Plane temperatures_;
  RowReader rows_;
  std::optional<Layout> checked_for_rows_;  ///< Until a frame has shown its size, it is decoded into aside_.
  Bytes aside_;
  bool warned_of_rows_ = false;
  bool warned_of_leftover_ = false;
  std::optional<Nanoseconds> first_time_;
  std::optional<Nanoseconds> duration_;
  std::optional<Nanoseconds> not_before_;
  Filler filler_ = Filler::None;  ///< Of the latest frame, if that was dropped.
  uint64_t delivered_ = 0;
  uint64_t dropped_ = 0;  ///< By us, and not by the decoder.
  uint64_t skipped_ = 0;
  uint64_t lost_ = 0;  ///< Frames since the last that was delivered.
};

}  // namespace thermal
