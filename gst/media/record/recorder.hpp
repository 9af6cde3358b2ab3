// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <thread>

#include "media/record/file_series.hpp"
#include "media/record/frame_packer.hpp"
#include "media/record/muxer.hpp"

namespace thermal {

struct RecorderSettings {
  FileSeries::Settings files;
  MuxerSettings muxer;
};

/// One run of a recorder. Nothing is written before the first frame, so a camera that fails to start costs no
/// file. A failure is posted as an error, once, and the frames after it are thrown away.
class Recorder : public std::enable_shared_from_this<Recorder>, private Muxer::Listener {
 public:
  /// `element` is what messages come from. Throws if the name is taken.
  Recorder(GstElement* element, const RecorderSettings& settings);

  // From one streaming thread, which these may hold up for as long as the disk or an encoder takes:
  void take_event(GstEvent* event) { packer_.take_event(event); }
  void take_frame(GstBuffer* frame) noexcept;
  /// Ends the file in order.
  void close() noexcept;

  // From any thread:
  /// Against a power cut, what is written then reaches the medium twice a second.
  void set_syncing() { syncs_ = true; }
  /// Only counts the frame, and never waits.
  void drop_frame() { ++dropped_; }
  /// The end has been asked for. A disk that hangs is given a minute from now on.
  void expect_end();
  /// Waits until close() has returned. The element is not used after this.
  void await_end();
  [[nodiscard]] Owned<GstStructure> stats() const;

 private:
  std::optional<std::string> next_file() override;
  void frame_written() override { ++written_; }
  void take_message(GstMessage* message) override;
  bool gives_up() override;

  void start_muxer(const FramePacker::Packed& frame);
  void watch_files();
  /// Returns false if `body` has thrown, which is then the recorder's failure.
  bool attempt(const std::function<void()>& body) noexcept;
  void fail(const std::exception& failure);
  void warn(const std::string& text);
  void post(const std::function<GstMessage*(GstObject* source)>& make);
  void announce(bool& flag);
  /// Returns false if the disk hangs.
  bool await(const bool& flag);

  const RecorderSettings settings_;
  FileSeries files_;
  FramePacker packer_;
  std::unique_ptr<Muxer> muxer_;  ///< The streaming thread's, until close() leaves it to the watcher.
  std::thread watcher_;           ///< It does all that can hang on a bad disk and is not the muxer's.
  bool warned_of_drops_ = false;
  std::atomic<bool> syncs_ = false;
  std::atomic<bool> has_failed_ = false;
  std::atomic<uint64_t> written_ = 0;
  std::atomic<uint64_t> dropped_ = 0;
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();

  /// Guards what follows. It is not held while posting.
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  GstElement* element_;
  std::string preview_encoder_;
  bool is_closing_ = false;
  bool is_synced_ = false;  ///< The watcher has ended.
  bool is_closed_ = false;
};

}  // namespace thermal
