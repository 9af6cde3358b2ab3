// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/draw/interaction.hpp"

#include <cmath>
#include <utility>

#include "common/messages.hpp"
#include "render/palette/palettes.hpp"
#include "thermalpalette/draw/region_editing.hpp"

namespace thermal {
namespace {

constexpr int kLeftButton = 1;
constexpr int kRightButton = 3;
// In pixels on the screen.
constexpr int kShortestDrag = 4;
constexpr int kReach = 10;

constexpr std::array kHelp = {"Click: spot.  Drag: box.  Right click: remove",
                              "p, o: next and previous palette", "r: lock the range", "h: this help"};

Rect box_between(Point a, Point b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::abs(a.x - b.x) + 1, std::abs(a.y - b.y) + 1};
}

bool is_on(GstElement* element, const char* property) {
  gboolean value = FALSE;
  g_object_get(element, property, &value, nullptr);
  return value != FALSE;
}

}  // namespace

Owned<GstEvent> Interaction::take(Owned<GstEvent> event, int magnification) {
  const bool is_interactive = is_on(element_, "interactive");
  const gchar* key = nullptr;
  if (is_interactive && gst_navigation_event_get_type(event.get()) == GST_NAVIGATION_EVENT_KEY_PRESS &&
      gst_navigation_event_parse_key_event(event.get(), &key))
    take_key(key);

  double x = 0;
  double y = 0;
  const GstStructure* fields = gst_event_get_structure(event.get());
  if (fields == nullptr || !gst_structure_get_double(fields, "pointer_x", &x) ||
      !gst_structure_get_double(fields, "pointer_y", &y))
    return event;
  x /= magnification;
  y /= magnification;
  event.reset(gst_event_make_writable(event.release()));
  gst_structure_set(gst_event_writable_structure(event.get()), "pointer_x", G_TYPE_DOUBLE, x, "pointer_y",
                    G_TYPE_DOUBLE, y, nullptr);
  if (is_interactive && std::isfinite(x) && std::isfinite(y)) take_pointer(event.get(), x, y, magnification);
  return event;
}

void Interaction::take_pointer(GstEvent* event, double x, double y, int magnification) {
  const GstNavigationEventType type = gst_navigation_event_get_type(event);
  const bool is_press = type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS;
  const bool is_release = type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_RELEASE;
  int button = 0;
  if (is_press || is_release) gst_navigation_event_parse_mouse_button_event(event, &button, nullptr, nullptr);

  std::unique_lock lock(mutex_);
  if (picture_.width == 0) return;
  // Sinks give the width itself for the right edge. A drag may go further out.
  const bool is_inside = x >= 0 && y >= 0 && x <= picture_.width && y <= picture_.height;
  const Point pixel{static_cast<int>(std::clamp(x, 0.0, picture_.width - 1.0)),
                    static_cast<int>(std::clamp(y, 0.0, picture_.height - 1.0))};
  // X11 sinks send the newest motion ahead of the clicks that came before it.
  if ((!is_press && !is_release) || !pointer_)
    pointer_ = is_inside || pressed_ ? std::optional(pixel) : std::nullopt;
  if (is_press && button == kLeftButton) {
    pressed_ = is_inside ? std::optional(pixel) : std::nullopt;
    is_dragging_ = false;
  }
  if (pressed_ &&
      magnification * std::max(std::abs(pixel.x - pressed_->x), std::abs(pixel.y - pressed_->y)) >=
          kShortestDrag)
    is_dragging_ = true;
  std::optional<Rect> area;
  if (is_release && button == kLeftButton && pressed_) {
    area = box_between(*pressed_, is_dragging_ ? pixel : *pressed_);
    pressed_.reset();
  }
  lock.unlock();

  if (area) change_regions([&](const std::string& text) { return with_region(text, *area); });
  if (is_press && button == kRightButton && is_inside)
    change_regions(
        [&](const std::string& text) { return without_region_at(text, pixel, kReach / magnification); });
}

void Interaction::change_regions(const std::function<std::string(const std::string&)>& change) {
  g_autofree gchar* text = nullptr;
  g_object_get(element_, "regions", &text, nullptr);
  const std::string before = text != nullptr ? text : "";
  try {
    if (const std::string after = change(before); after != before)
      g_object_set(element_, "regions", after.c_str(), nullptr);
  } catch (const Error& error) {
    post_warning(element_, error);
  }
}

void Interaction::step_palette(int step) {
  int index = 0;
  g_autofree gchar* file = nullptr;
  g_object_get(element_, "palette", &index, "palette-file", &file, nullptr);
  const auto count = static_cast<int>(palettes().size());
  index = (index + step + count) % count;
  // A file would win over the palette.
  if (file != nullptr) g_object_set(element_, "palette-file", nullptr, nullptr);
  g_object_set(element_, "palette", index, nullptr);
  const std::scoped_lock lock(mutex_);
  notice_ = palettes().at(index).name;
  notice_end_ = Clock::now() + std::chrono::seconds(2);
}

void Interaction::take_key(std::string_view key) {
  if (key == "p" || key == "P") step_palette(1);
  if (key == "o" || key == "O") step_palette(-1);
  if (key == "r" || key == "R")
    g_object_set(element_, "hold", static_cast<gboolean>(!is_on(element_, "hold")), nullptr);
  if (key == "h" || key == "H") {
    const std::scoped_lock lock(mutex_);
    shows_help_ = !shows_help_;
  }
}

Interaction::View Interaction::view(const Rect& picture) {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(picture_, picture) != picture) pointer_ = pressed_ = std::nullopt;
  View view{pointer_};
  if (pointer_ && pressed_ && is_dragging_) view.dragged = box_between(*pressed_, *pointer_);
  if (Clock::now() < notice_end_) view.notes.push_back(notice_);
  if (shows_help_) view.notes.insert(view.notes.end(), kHelp.begin(), kHelp.end());
  return view;
}

void Interaction::reset() {
  const std::scoped_lock lock(mutex_);
  picture_ = {};
  pointer_ = pressed_ = std::nullopt;
}

}  // namespace thermal
