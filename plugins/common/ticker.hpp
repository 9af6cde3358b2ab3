// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <functional>
#include <memory>
#include <thread>

#include "base/descriptor.hpp"

namespace thermal {

/// Calls a function at intervals, on a thread of its own, for as long as it lives.
///
/// The function may post a message whose handler stops the element, and so destroys the Ticker. The thread
/// then ends by itself, and keeps the element and whatever the function owns until it does.
class Ticker {
 public:
  /// What `tick` throws is posted as an error of the element.
  Ticker(GstElement* element, Milliseconds interval, std::function<void()> tick);
  Ticker(const Ticker&) = delete;
  Ticker& operator=(const Ticker&) = delete;
  ~Ticker();

 private:
  std::shared_ptr<Interrupt> stop_ = std::make_shared<Interrupt>();
  std::thread thread_;
};

}  // namespace thermal
