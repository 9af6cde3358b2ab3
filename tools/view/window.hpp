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
  /// The pipeline must stop before this is destroyed.
  Window(InputPipeline& input, Owned<GstElement> sink, const Arguments& arguments);

  [[nodiscard]] GstElement* palette() const { return palette_; }
  [[nodiscard]] bool is_closed() const { return is_closed_; }
  /// The keys that were pressed since the last call, by their X11 names.
  std::vector<std::string> take_keys();
  /// A line for each region that is set, with its latest reading.
  [[nodiscard]] std::vector<std::string> readings() const;

 private:
  bool take_message(GstMessage* message);
  void take_reading(const GstStructure* reading);

  GstElement* palette_;
  GstElement* sink_;
  std::atomic<bool> is_closed_ = false;

  /// Guards what follows.
  mutable std::mutex mutex_;
  std::vector<std::string> keys_;
  std::vector<std::string> readings_;
};

}  // namespace thermal::tool
