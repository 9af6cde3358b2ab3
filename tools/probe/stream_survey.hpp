// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/report.hpp"
#include "input/capture_reader.hpp"

namespace thermal::tool {

/// Such as "7.85 to 85.15 C".
std::string range_of(const InputFrame& frame);

/// Reads a stream for `probe`, and notes its layouts, the temperatures of its first frame, and the warnings.
class StreamSurvey {
 public:
  /// The reader stops after `max_frames` frames, or after `max_filler` of filler alone.
  StreamSurvey(const StreamSettings& settings, uint64_t max_frames, uint64_t max_filler);

  CaptureReader& reader() { return reader_; }
  [[nodiscard]] const std::vector<Layout>& layouts() const { return layouts_; }
  /// Throws if there has been no frame.
  void add_to(Report& report) const;

 private:
  bool take(const InputFrame& frame);

  const uint64_t max_frames_;
  const uint64_t max_filler_;
  uint64_t frames_ = 0;
  std::vector<Layout> layouts_;
  bool embedded_sync_ = false;
  std::string first_frame_;
  std::vector<std::string> warnings_;
  const Warn warn_ = [this](const std::string& text) { warnings_.push_back(text); };
  FrameWarnings checks_{warn_};
  CaptureReader reader_;
};

}  // namespace thermal::tool
