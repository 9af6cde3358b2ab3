// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/capture.hpp"
#include "input/input_frame.hpp"
#include "stream/row_reader.hpp"
#include "stream/wire_stream.hpp"

namespace thermal::tool {

/// Reads a raw capture or a camera as thermalsrc does, and hands each frame to a function.
class CaptureReader : private WireStream::Listener {
 public:
  /// A `rate` of 0 is the input's, or else the model's. Filler reaches the handler too, without its words.
  CaptureReader(const StreamSettings& settings, const Calibrator& calibrator, Rate rate, FrameHandler handler,
                Warn warn);

  // These run until the input ends, the handler has enough, or an interrupt comes. They throw on a failure.
  void read_file(const std::string& path, const Interrupt& interrupt);
  void read_simulator(const StreamSettings& settings, const Interrupt& interrupt);
  /// Returns false if no frame came for `timeout`. stream() then knows why, if there has been data.
  bool read_camera(v4l2::Capture& capture, std::chrono::seconds timeout, const Interrupt& interrupt);

  [[nodiscard]] const WireStream& stream() const { return stream_; }
  /// Since the last frame.
  [[nodiscard]] bool has_had_data() const { return has_had_data_; }
  // Of the frame that the handler has been given:
  [[nodiscard]] const Layout& layout() const { return format_->layout; }
  [[nodiscard]] bool embedded_sync() const { return embedded_sync_; }

 private:
  FramePlanes begin_frame(const FrameFormat& format) override;
  void end_frame(const DecodedFrame& frame, const FrameInfo& wire) override;
  void filler_dropped() override;
  void read_rows();
  void warn(const std::string& text) override { warn_(text); }

  FrameHandler handler_;
  Warn warn_;
  Calibrator calibrator_;
  WireStream stream_;
  RowReader rows_;
  FramePipeline frames_with_rows_;
  bool warned_of_damage_ = false;
  std::optional<FrameFormat> format_;
  std::vector<uint16_t> words_;
  InputFrame frame_;
  Nanoseconds first_filler_{};  ///< How long the camera sent filler before its first frame.
  bool is_camera_ = false;
  bool embedded_sync_ = false;
  bool has_had_data_ = false;
  bool wants_more_ = true;
};

}  // namespace thermal::tool
