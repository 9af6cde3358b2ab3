// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/capture.hpp"
#include "stream/scene_check.hpp"
#include "stream/wire_stream.hpp"

namespace thermal::tool {

/// Listens to a source for `probe`. It notes the layouts, the first frame and the warnings.
///
/// It needs no pipeline, which would have to link a pad before the format is known.
class StreamSurvey : public FrameSource::Listener {
 public:
  // These read a module's bytes, and throw if those hold no frame.
  /// A FIFO may never end, so only its first frames are read.
  void read_file(const std::string& path, const StreamSettings& settings);
  void read_simulator(const StreamSettings& settings);
  /// Takes one frame. Returns false if no data at all came within `timeout`.
  bool read_camera(v4l2::Capture& capture, const StreamSettings& settings, std::chrono::seconds timeout);

  std::vector<Layout> layouts;
  std::optional<SourceFrame> first;  ///< The first measurement.
  std::string first_range;           ///< Its temperatures, such as "7.85 to 85.15 C".
  FrameCounts counts;
  std::vector<std::string> warnings;

 private:
  FramePlanes begin_frame(const FrameFormat& format) override;
  void end_frame(const SourceFrame& frame) override;
  void warn(const std::string& text) override { warnings.push_back(text); }
  void conclude(const WireStream& stream);

  std::optional<Layout> layout_;
  std::vector<uint16_t> words_;
  SceneCheck scene_{[this](const std::string& text) { warn(text); }};
  bool is_frozen_ = false;
};

}  // namespace thermal::tool
