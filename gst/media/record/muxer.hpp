// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <condition_variable>
#include <mutex>

#include "measure/calibration.hpp"
#include "media/pipeline.hpp"

namespace thermal {

enum class LosslessCodec { Huffyuv, Ffv1 };
inline constexpr std::array kCodecNames = {"huffyuv", "ffv1"};

struct MuxerSettings {
  LosslessCodec codec = LosslessCodec::Huffyuv;
  bool has_preview = true;
  std::string preview_encoder;       ///< Empty chooses one.
  std::chrono::nanoseconds split{};  ///< 0 is one file.
};

/// The pipeline that encodes frames of one size, and writes them to Matroska files. It is apart from the
/// application's pipeline, so that its failures and its end stay its own.
///
/// Temperatures, which must have metadata rows, get a preview and a lossless track. A picture gets only the
/// first of these, or without a preview only the second.
class Muxer {
 public:
  /// Its methods are called on the muxer's threads, and must not throw.
  class Listener {
   public:
    virtual ~Listener() = default;
    /// Creates the next file. Unset on a failure.
    virtual std::optional<std::string> next_file() = 0;
    virtual void frame_written() = 0;
    /// A message from the muxer's pipeline.
    virtual void take_message(GstMessage* message) = 0;
    /// Whether to end a wait in write() or finish().
    virtual bool gives_up() = 0;
  };

  /// Throws, with the package to install, if GStreamer lacks an element.
  static void require_elements(const MuxerSettings& settings);

  /// It may try several encoders, which takes seconds.
  Muxer(const MuxerSettings& settings, const GstVideoInfo& info,
        const std::optional<Calibration>& calibration, Listener& listener);
  Muxer(const Muxer&) = delete;
  Muxer& operator=(const Muxer&) = delete;
  ~Muxer() { pipeline_.stop(); }

  /// Waits while the encoders or the disk are behind. Throws if an encoder refuses the frame.
  void write(Owned<GstBuffer> frame);
  /// Writes the rest and the index.
  void finish();

  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  /// Empty without a preview.
  [[nodiscard]] const std::string& preview_encoder() const { return preview_encoder_; }

 private:
  void add_sink();
  GstElement* add_preview(GstElement* upstream);
  GstElement* add_lossless(GstElement* upstream);
  void plan_key_frame(std::chrono::nanoseconds time);
  void await(const std::function<bool()>& condition);

  const MuxerSettings settings_;
  GstVideoInfo info_;
  Listener& listener_;
  std::string preview_encoder_;

  /// Guards the two that follow.
  std::mutex mutex_;
  int queued_ = 0;
  bool has_ended_ = false;
  std::condition_variable changed_;

  Pipeline pipeline_;
  GstElement* sink_ = nullptr;
  std::optional<FeedPad> feed_;
  std::optional<GstClockTime> first_time_;
  std::chrono::nanoseconds next_split_;
  std::chrono::nanoseconds last_key_frame_{};
  int since_key_frame_ = 0;
};

}  // namespace thermal
