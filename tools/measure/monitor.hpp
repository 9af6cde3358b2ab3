// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <thread>

#include "input/input_pipeline.hpp"
#include "measure/line_format.hpp"
#include "measure/line_queue.hpp"

namespace thermal::tool {

/// The options that say what thermalpalette measures.
std::vector<Option> reading_options();
void set_reading_options(GstElement* palette, const Arguments& arguments);
/// All that `measure` takes.
std::vector<Option> measure_options();

/// Measures an input with thermalpalette, and prints readings, alarms and blind stretches.
class Monitor {
 public:
  /// Ends the input's pipeline with thermalpalette and a sink.
  Monitor(InputPipeline& input, const Arguments& arguments);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  ~Monitor() { input_.pipeline().stop(); }

  /// Prints what has come. Call it from InputPipeline::run(). Throws if the output has failed.
  void print();
  /// Stops the pipeline, which ends any alarms, and prints the rest.
  void finish();

  [[nodiscard]] GstElement* palette() const { return palette_; }
  [[nodiscard]] bool has_had_frame() const;

 private:
  struct Stamp {
    Nanoseconds seconds{};
    std::optional<Nanoseconds> utc;
  };

  void take_frame(GstBuffer* buffer);
  bool is_false_blindness(GstMessage* message);
  void take_message(const GstStructure* message);
  [[nodiscard]] Stamp stamp_of(const GstStructure* message) const;

  InputPipeline& input_;
  const LineFormat format_;
  const std::string camera_;
  GstElement* palette_;
  LineQueue lines_;
  bool is_paused_ = false;
  bool has_failed_ = false;

  /// Guards what follows, between the streaming thread and thermalpalette's timer.
  mutable std::mutex mutex_;
  std::optional<GstClockTime> first_time_;
  Stamp previous_;
  Stamp latest_;
  Clock::time_point latest_arrival_ = Clock::now();
  std::thread::id streaming_thread_;
  bool is_falsely_blind_ = false;
  bool has_heading_ = false;
  uint64_t unprinted_ = 0;
};

}  // namespace thermal::tool
