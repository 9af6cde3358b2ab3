// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/pipeline.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

enum class InputKind { Recording, Capture, Fifo, Node, Simulator };

/// Throws if there is no such file, or if it is of a kind that holds no stream.
InputKind kind_of(const std::string& path);

/// The INPUT of a command, with what describes it.
struct Input {
  [[nodiscard]] bool is_file() const { return kind == InputKind::Recording || kind == InputKind::Capture; }
  [[nodiscard]] bool is_device() const { return kind == InputKind::Node || kind == InputKind::Simulator; }

  std::string path;
  InputKind kind;
  StreamSettings stream;
  Properties properties;  ///< Of thermalsrc.
  bool is_live = false;   ///< Frames come by the clock, and cannot wait.
};

}  // namespace thermal::tool
