// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>

#include "input/input_pipeline.hpp"

namespace thermal::tool {

/// A video sink that has opened the display. Throws, with what to do instead, if there is no display.
Owned<GstElement> open_video_sink();

/// The end of the viewer's pipeline: an interactive thermalpalette, and a video sink.
class Window {
 public:
  /// `colours` is a palette's name or file, or empty. A `factor` of 0 suits the screen. The pipeline must
  /// stop before this is destroyed.
  Window(InputPipeline& input, Owned<GstElement> sink, const Properties& properties,
         const std::string& colours, int factor);

  [[nodiscard]] GstElement* palette() const { return palette_; }
  [[nodiscard]] GstElement* sink() const { return sink_; }
  [[nodiscard]] bool is_closed() const { return is_closed_; }
  /// The keys that were pressed since the last call, by their X11 names.
  std::vector<std::string> take_keys();
  /// A line for each region that is set, with its latest reading.
  [[nodiscard]] std::vector<std::string> readings() const;

 private:
  bool take_message(GstMessage* message);
  void send_again_if_lost(GstMessage* message);
  void take_reading(const GstStructure* reading);

  GstElement* palette_;
  GstElement* sink_;
  std::atomic<bool> is_closed_ = false;
  std::atomic<bool> has_arrived_ = false;  ///< The last key or click has reached thermalpalette.

  /// Guards what follows.
  mutable std::mutex mutex_;
  std::vector<std::string> keys_;
  std::vector<std::string> readings_;
};

}  // namespace thermal::tool
