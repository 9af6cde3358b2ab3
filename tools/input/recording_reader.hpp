// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/input_file.hpp"
#include "input/loss_log.hpp"
#include "input/recording_clock.hpp"
#include "input/temperature_track.hpp"
#include "measure/calibrator.hpp"
#include "media/input_plane.hpp"

namespace thermal::tool {

/// Reads the temperatures of a Matroska recording. It resumes after damage, and warns of what is lost.
class RecordingReader {
 public:
  struct Settings {
    /// Counts the video tracks from 0. Unset takes the temperatures that start first.
    std::optional<int> track;
    Calibrator calibrator{{}, {}};
    bool has_start = false;  ///< The user gives the first frame's time, so the file's date does not matter.
  };

  /// Throws unless the file has temperatures.
  RecordingReader(const std::string& path, Settings settings, Warn warn);

  /// The next frame whose time is at least `from`. It decodes none before that. Null at the end, or if
  /// interrupted. A damaged frame may have no words. The frame is valid until the next call.
  const InputFrame* read(Nanoseconds from, const Interrupt& interrupt);
  void rewind();

  [[nodiscard]] const TemperatureTrack& track() const { return *track_; }
  [[nodiscard]] bool has_rows() const { return has_rows_; }
  /// The time of the last frame that was read or skipped.
  [[nodiscard]] Nanoseconds position() const { return position_; }

 private:
  /// Returns whether the file's tracks start at different times.
  bool choose_track();
  void decode(const matroska::Packet& packet, bool has_skipped);
  void warn_of_missing_rows();
  WordPlane calibrated(const WordPlane& words);

  const std::string path_;
  const Settings settings_;
  const Warn warn_;
  const InputFile file_;
  const ebml::Source source_;
  const matroska::Header header_;
  std::unique_ptr<TemperatureTrack> track_;
  std::optional<LossLog> losses_;
  std::optional<RecordingClock> clock_;
  FramePipeline frames_;
  Nanoseconds position_{};
  bool has_read_first_ = false;
  bool has_rows_ = false;
  int frames_without_rows_ = 0;

  Owned<GstBuffer> picture_;
  std::optional<InputPlane> mapped_;
  std::vector<uint16_t> scratch_;
  std::vector<uint16_t> converted_;
  InputFrame frame_;
};

}  // namespace thermal::tool
