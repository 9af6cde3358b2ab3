// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "base/descriptor.hpp"
#include "media/handles.hpp"

namespace thermal {

/// Acts on the navigation events of a video sink. They come on the sink's own thread.
class Interaction {
 public:
  /// What is to be drawn.
  struct View {
    std::optional<Point> pointer;
    std::optional<Rect> dragged;
    std::vector<std::string> notes;
  };

  explicit Interaction(GstElement* element) : element_(element) {}

  /// Returns the event as it goes upstream, with the input's coordinates.
  Owned<GstEvent> take(Owned<GstEvent> event, int magnification);
  /// For each frame that is drawn. Pointer events are matched with this size.
  View view(const Rect& picture);
  void reset();

 private:
  /// `x` and `y` are in the input's pixels.
  void take_pointer(GstEvent* event, double x, double y, int magnification);
  void take_key(std::string_view key);
  void step_palette(int step);
  void change_regions(const std::function<std::string(const std::string&)>& change);

  GstElement* element_;

  /// Guards what follows. It is not held while a property is set.
  std::mutex mutex_;
  Rect picture_;
  std::optional<Point> pointer_;
  std::optional<Point> pressed_;
  bool is_dragging_ = false;
  bool shows_help_ = false;
  std::string notice_;
  Clock::time_point notice_end_;
};

}  // namespace thermal
