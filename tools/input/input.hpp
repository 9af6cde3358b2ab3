// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/arguments.hpp"
#include "input/recording_reader.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

enum class InputKind { Recording, Capture, Fifo, Node, Simulator };

Calibrator calibrator_of(const Arguments& arguments);
/// Throws if there is no such file, or if it is of a kind that holds no stream.
InputKind kind_of(const std::string& path);

/// The INPUT of a command, with the options that describe it.
struct Input {
  [[nodiscard]] bool is_file() const { return kind == InputKind::Recording || kind == InputKind::Capture; }
  /// Hands each frame to the handler, until the input ends, the handler has enough, or a signal comes. A
  /// recording skips the frames before the time that `next_wanted` gives. Throws on a failure.
  void read(const FrameHandler& handler, const std::function<Nanoseconds()>& next_wanted) const;

  std::string path;
  InputKind kind;
  StreamSettings stream;
  Properties properties;  ///< Of thermalsrc.
  bool is_live = false;   ///< Frames come by the clock, and cannot wait.
  Rate rate;              ///< 0 leaves it to the stream and the model.
  RecordingReader::Settings recording;

  void read_capture(const FrameHandler& handler) const;
};

}  // namespace thermal::tool
