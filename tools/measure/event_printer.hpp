// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>

#include "common/arguments.hpp"
#include "measure/monitor.hpp"

namespace thermal::tool {

/// All that `measure` takes.
std::vector<Option> measure_options();

/// The part of `measure` that `record` shares: it prints the events of an input as the options say.
class EventPrinter {
 public:
  /// Ends the input's pipeline with a Monitor.
  EventPrinter(InputPipeline& input, const Arguments& arguments);

  /// Plays the input to its end, and calls `tick` meanwhile. Throws if the input or standard output fails.
  void run(const std::function<void()>& tick);
  [[nodiscard]] bool has_had_frame() const { return monitor_.has_had_frame(); }

 private:
  void take(const Event& event);

  InputPipeline& input_;
  const LineFormat format_;
  const std::string camera_;
  std::once_flag heading_;
  std::atomic<uint64_t> left_out_ = 0;
  Monitor monitor_;
};

}  // namespace thermal::tool
