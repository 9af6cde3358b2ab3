// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <condition_variable>

#include "common/pipeline.hpp"
#include "measure/calibration.hpp"
#include "record/file_series.hpp"

namespace thermal::tool {

enum class LosslessCodec { Huffyuv, Ffv1 };

struct MuxerSettings {
  LosslessCodec codec = LosslessCodec::Huffyuv;
  bool has_preview = true;
  Nanoseconds split{};  ///< 0 is one file.
  bool is_live = false;
};

/// The pipeline that encodes frames of one size, which have metadata rows, and writes them to Matroska files.
class Muxer {
 public:
  /// Throws, with the package to install, if GStreamer lacks an element.
  static void require_elements(const MuxerSettings& settings);
  /// `written` counts the frames.
  Muxer(const MuxerSettings& settings, FileSeries& files, const GstVideoInfo& info,
        const std::optional<Calibration>& calibration, std::atomic<uint64_t>& written);
  Muxer(const Muxer&) = delete;
  Muxer& operator=(const Muxer&) = delete;
  ~Muxer() { abort(); }

  // One thread at a time calls these two.
  /// Returns false if the frame is dropped. A live one is when the disk is too far behind; any other waits.
  bool write(GstBuffer* frame);
  /// Writes the rest and the index. Throws on a failure.
  void finish();

  // Any thread may call these.
  /// Throws if writing has failed.
  void check() const;
  /// Stops at once, and ends any wait in write() or finish().
  void abort();
  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  /// Empty without a preview.
  [[nodiscard]] const std::string& preview_encoder() const { return preview_encoder_; }

 private:
  void add_sink();
  void add_preview(GstElement* tee);
  GstElement* add_lossless(GstElement* upstream);
  void take_message(GstMessage* message);
  void end(const std::optional<Error>& failure);
  void plan_key_frame(Nanoseconds time);

  const MuxerSettings settings_;
  FileSeries& files_;
  GstVideoInfo info_;
  std::string preview_encoder_;

  /// Guards the two that follow.
  mutable std::mutex mutex_;
  bool has_ended_ = false;
  std::optional<Error> failure_;
  std::condition_variable ended_;

  Pipeline pipeline_;
  GstElement* queue_ = nullptr;
  GstElement* sink_ = nullptr;
  std::optional<FeedPad> feed_;

  std::optional<GstClockTime> first_time_;
  Nanoseconds next_split_;
  Nanoseconds last_key_frame_{};
  int since_key_frame_ = 0;
};

}  // namespace thermal::tool
