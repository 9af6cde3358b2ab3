// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "record/muxer.hpp"

namespace thermal::tool {

/// Records the frames that pass a pad. Nothing is written before the first, so a camera that fails to start
/// costs no file.
class Recorder {
 public:
  /// Throws if an element is missing.
  Recorder(const MuxerSettings& settings, FileSeries& files);

  /// From the streaming thread. A failure is kept for check().
  void take(GstPad* pad, GstBuffer* frame) noexcept;
  /// Throws if recording has failed. No thread waits in take() after that.
  void check();
  /// Ends the file in order. Call it once no more frames come.
  void finish();

  [[nodiscard]] uint64_t written() const { return written_; }
  [[nodiscard]] uint64_t dropped() const { return dropped_; }
  /// Empty without a preview.
  [[nodiscard]] std::string preview_encoder() const;

 private:
  [[nodiscard]] std::shared_ptr<Muxer> muxer() const;
  std::shared_ptr<Muxer> muxer_for(GstPad* pad, GstBuffer* frame);

  const MuxerSettings settings_;
  FileSeries& files_;
  std::atomic<uint64_t> written_ = 0;
  std::atomic<uint64_t> dropped_ = 0;
  bool warned_of_drops_ = false;

  /// Guards what follows.
  mutable std::mutex mutex_;
  std::shared_ptr<Muxer> muxer_;
  std::exception_ptr failure_;
};

}  // namespace thermal::tool
