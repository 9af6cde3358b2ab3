// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/arguments.hpp"
#include "input/recording_reader.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

enum class InputKind { Recording, Capture, Fifo, Node, Simulator };

/// The options that describe an input, in every command that has one.
std::vector<Option> input_options();
/// For the commands' help.
constexpr const char* kInputHelp =
    "INPUT is a V4L2 node, auto for the one camera, sim for the simulated one, a raw capture or FIFO, or a "
    "recording.\n";

/// Throws if there is no such file, or if it is of a kind that holds no stream.
InputKind kind_of(const std::string& path);

/// The INPUT of a command, with the options that describe it.
struct Input {
  /// Throws if the options do not fit the input.
  Input(std::string name, const Arguments& arguments);

  /// Whether frames that are missed are gone.
  [[nodiscard]] bool is_live() const { return kind != InputKind::Recording && kind != InputKind::Capture; }
  /// Hands each frame to the handler, until the input ends, the handler has enough, or a signal comes. A
  /// recording skips the frames before the time that `next_wanted` gives. Throws on a failure.
  void read(const FrameHandler& handler, const std::function<Nanoseconds()>& next_wanted) const;

  std::string path;
  InputKind kind;
  StreamSettings stream;
  Rate rate;  ///< 0 leaves it to the stream and the model.
  RecordingReader::Settings recording;

 private:
  void read_capture(const FrameHandler& handler) const;
};

}  // namespace thermal::tool
