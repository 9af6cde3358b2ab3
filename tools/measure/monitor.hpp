// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "input/input_pipeline.hpp"
#include "measure/line_format.hpp"

namespace thermal::tool {

/// Measures an input with thermalpalette, and hands on its readings, alarms and blind stretches.
class Monitor {
 public:
  /// It is called on thermalpalette's threads, and holds up the measuring for as long as it takes.
  using Handler = std::function<void(const Event&)>;

  /// Ends the input's pipeline with a thermalpalette that has these properties, and a sink.
  Monitor(InputPipeline& input, const Properties& properties, Handler handler);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  ~Monitor() { input_.pipeline().stop(); }

  [[nodiscard]] bool has_had_frame() const { return GST_CLOCK_TIME_IS_VALID(first_time_); }

 private:
  InputPipeline& input_;
  std::atomic<GstClockTime> first_time_ = GST_CLOCK_TIME_NONE;
};

}  // namespace thermal::tool
