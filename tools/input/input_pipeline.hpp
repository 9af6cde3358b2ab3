// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>

#include "input/recording_source.hpp"

namespace thermal::tool {

/// input_options(), and those that only thermalsrc has.
std::vector<Option> pipeline_input_options();

/// A pipeline that begins with the temperatures of any INPUT.
class InputPipeline {
 public:
  /// A recording needs metadata rows and every frame. Anything else needs the newest frames.
  enum class Purpose { Recording, Watching };

  InputPipeline(const Arguments& arguments, Purpose purpose);
  InputPipeline(const InputPipeline&) = delete;
  InputPipeline& operator=(const InputPipeline&) = delete;
  ~InputPipeline() { pipeline_.stop(); }

  /// Adds an element at the end. The pipeline owns what it returns.
  GstElement* append(Owned<GstElement> element);
  /// Makes the first append() link the camera's picture, if its format has no temperatures.
  void allow_picture();
  /// Plays until the input ends, --seconds have passed, a signal comes or `tick` returns false. It calls
  /// `tick` at least once in each `interval`, prints warnings, and throws errors. The caller stops the
  /// pipeline.
  void run(const std::function<bool()>& tick, Milliseconds interval = Milliseconds(50));

  [[nodiscard]] Pipeline& pipeline() { return pipeline_; }
  [[nodiscard]] const Input& input() const { return input_; }
  /// Whether frames come by the clock, and cannot wait.
  [[nodiscard]] bool is_live() const { return is_live_; }
  /// The frames that the camera or thermalsrc has lost.
  [[nodiscard]] uint64_t dropped() const;

 private:
  void add_thermalsrc(const Arguments& arguments, const std::string& properties);
  GstPadProbeReturn limit(GstBuffer* buffer);

  const Input input_;
  const bool is_live_;
  const Nanoseconds seconds_;  ///< 0 is no limit.
  Pipeline pipeline_;
  std::optional<RecordingSource> recording_;
  GstElement* source_ = nullptr;
  GstElement* last_ = nullptr;
  const char* source_pad_ = "temperature";
  std::optional<GstClockTime> first_time_;  ///< Only the streaming thread uses it.
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
};

}  // namespace thermal::tool
