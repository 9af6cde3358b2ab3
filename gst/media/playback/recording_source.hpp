// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/input_file.hpp"
#include "measure/calibrator.hpp"
#include "media/playback/loss_log.hpp"
#include "media/playback/recording_clock.hpp"
#include "media/playback/temperature_track.hpp"
#include "source/frame_schedule.hpp"
#include "stream/frame_pipeline.hpp"

namespace thermal {

/// The temperatures of a Matroska recording. It resumes after damage, and warns of what is lost. Damaged
/// frames and filler are left out.
class RecordingSource : public FrameSource {
 public:
  struct Settings {
    /// Counts the video tracks from 0. Unset takes the temperatures that start first.
    std::optional<int> track;
    Calibrator calibrator{{}, {}};
    bool has_start = false;  ///< The user gives the first frame's time, so the file's date does not matter.
    bool loops = false;
  };

  /// Throws unless the file has temperatures.
  RecordingSource(const std::string& path, Settings settings, Listener& listener);

  /// A step is one packet, which is decoded only if it is needed.
  bool read() override;
  [[nodiscard]] bool can_seek() const override { return true; }
  void seek(const Seek& wanted) override;
  [[nodiscard]] std::optional<Nanoseconds> duration() const override { return duration_; }
  [[nodiscard]] FrameCounts counts() const override { return counts_; }

  /// Walks to the end without decoding, and warns of the damage that shows so.
  void check_rest();
  [[nodiscard]] matroska::Codec codec() const { return track_->track().codec; }
  [[nodiscard]] bool has_rows() const { return has_rows_; }

 private:
  Bytes read_bytes(uint64_t offset, size_t size) const;
  /// Returns whether the file's tracks start at different times.
  bool choose_track();
  bool step();
  void move_to(Nanoseconds position);
  bool end_pass();
  bool is_wanted(Nanoseconds position);
  void decode(const matroska::Packet& packet, bool is_wanted);
  FrameFacts describe(const matroska::Packet& packet, GstBuffer* picture);
  void deliver(const matroska::Packet& packet, FrameFacts& input, const WordPlane& words, SourceFrame& frame);
  void warn_of_missing_rows();

  const std::string path_;
  const Settings settings_;
  Listener& listener_;
  bool is_open_ = false;
  const InputFile file_;
  const ebml::Source source_;
  const matroska::Header header_;
  std::unique_ptr<TemperatureTrack> track_;
  Rate rate_;
  std::optional<Nanoseconds> duration_;
  std::optional<LossLog> losses_;
  std::optional<RecordingClock> clock_;
  FramePipeline frames_;
  FrameCounts counts_;

  Seek seek_;
  FrameSchedule schedule_;
  bool must_move_ = false;
  bool seeks_shown_frame_ = false;  ///< The one at the seek's start has not come yet.
  Nanoseconds earlier_passes_{};    ///< With `loops`, how long they took.
  bool pass_is_empty_ = false;      ///< It began at the first packet, and has had no sound frame.
  /// Frames between these are decoded for the clock's sake.
  std::pair<Nanoseconds, Nanoseconds> for_clock_;
  Nanoseconds position_{};  ///< Of the last packet.
  bool has_skipped_ = false;
  std::optional<uint64_t> last_number_;
  bool has_read_first_ = false;
  bool has_rows_ = false;
  int frames_without_rows_ = 0;
  std::vector<uint16_t> scratch_;
};

}  // namespace thermal
