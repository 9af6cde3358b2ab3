// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include "base/error.hpp"
#include "base/log.hpp"

/// The category `thermal`, which logs the warnings, errors and messages of all elements.
GST_DEBUG_CATEGORY_EXTERN(thermal_debug);

namespace thermal {

/// Makes an element's own category, which also gets what the functions below post for it.
GstDebugCategory* add_debug_category(GType type, const char* name, const char* description);
Log log_to(GstDebugCategory* category, GstElement* element, GstDebugLevel level);

void post_error(GstElement* element, const std::exception& error);
void post_warning(GstElement* element, const Error& warning);
/// Posts each text as a warning about the settings.
Warn warn_on(GstElement* element);
/// Takes over the structure.
void post_structure(GstElement* element, GstStructure* structure);

/// Runs the body of a C callback: what it throws is posted as an error, and gives `on_error`.
template <class Result, class Body>
Result guarded(gpointer element, Result on_error, Body body) noexcept {
  try {
    return body();
  } catch (const std::exception& error) {
    post_error(GST_ELEMENT_CAST(element), error);
    return on_error;
  }
}

template <class Body>
void guarded(gpointer element, Body body) noexcept {
  guarded(element, false, [&] { return body(), true; });
}

/// The function of an element's class, with guarded() around it. What it throws gives `kOnError`.
template <auto kFunction, auto kOnError = 0>
constexpr auto kGuarded = []<class Result, class Self, class... Rest>(Result (*)(Self*, Rest...)) {
  return +[](Self* self, Rest... rest) noexcept -> Result {
    if constexpr (std::is_void_v<Result>) {
      guarded(self, [&] { kFunction(self, rest...); });
    } else {
      return guarded(self, Result(kOnError), [&] { return kFunction(self, rest...); });
    }
  };
}(kFunction);

/// A change_state function that calls `start` before the pads open, and `stop` after they have closed.
/// GstBaseTransform calls its own start() only when the sink pad is open, so data could meet a failed start.
template <class Start, class Stop>
GstStateChangeReturn change_state_between(GstElement* element, GstStateChange transition,
                                          GstElementClass* parent, Start start, Stop stop) {
  return guarded(element, GST_STATE_CHANGE_FAILURE, [&] {
    const bool starts = transition == GST_STATE_CHANGE_READY_TO_PAUSED;
    if (starts) start();
    const GstStateChangeReturn result = parent->change_state(element, transition);
    if (transition == GST_STATE_CHANGE_PAUSED_TO_READY || (starts && result == GST_STATE_CHANGE_FAILURE))
      stop();
    return result;
  });
}

}  // namespace thermal
