// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "base/descriptor.hpp"
#include "input/input.hpp"

namespace thermal::tool {

/// A pipeline that begins with the temperatures of any INPUT.
class InputPipeline {
 public:
  /// It gets each message on the thread that posts it, and returns whether it has dealt with it.
  using MessageHandler = std::function<bool(GstMessage*)>;

  /// It ends after so many `seconds`, unless they are 0.
  InputPipeline(const Input& input, Nanoseconds seconds, Warn warn);
  InputPipeline(const InputPipeline&) = delete;
  InputPipeline& operator=(const InputPipeline&) = delete;
  ~InputPipeline() { pipeline_.stop(); }

  /// Adds an element at the end. The pipeline owns what it returns.
  GstElement* append(Owned<GstElement> element);
  /// Makes the first append() link the camera's picture, if its format has no temperatures.
  void allow_picture();
  /// Makes a camera drop the frames that have waited for half a second, so that none is late.
  void keep_up() { set_property(source_, "max-queue-time", "500000000"); }
  /// Set it before run().
  void on_message(MessageHandler handler) { handler_ = std::move(handler); }

  /// Plays until the input ends, the seconds have passed, `interrupt` is raised or `tick` returns false. It
  /// calls `tick` at least once in each `interval`. Then it stops the pipeline, and throws its first error.
  void run(const Interrupt& interrupt, const std::function<bool()>& tick,
           Milliseconds interval = Milliseconds(50));

  /// From any thread. run() ends, and throws the error unless another came first.
  void fail(const Error& error) { end(error); }

  [[nodiscard]] Pipeline& pipeline() { return pipeline_; }
  [[nodiscard]] GstElement* source() const { return source_; }
  [[nodiscard]] const Input& input() const { return input_; }
  /// The frames that the camera or thermalsrc has lost.
  [[nodiscard]] uint64_t dropped() const;

 private:
  void take_message(GstMessage* message);
  void end(const std::optional<Error>& failure);
  GstPadProbeReturn limit(GstBuffer* buffer);

  const Input input_;
  const Nanoseconds seconds_;
  const Warn warn_;
  MessageHandler handler_;

  std::mutex mutex_;  ///< Guards the two that follow.
  bool has_ended_ = false;
  std::optional<Error> failure_;
  std::condition_variable ended_;

  Pipeline pipeline_;
  GstElement* source_ = nullptr;
  GstElement* last_ = nullptr;
  const char* source_pad_ = "temperature";
  std::optional<GstClockTime> first_time_;  ///< Only the streaming thread uses it.
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
};

}  // namespace thermal::tool
