// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/input.hpp"

#include <filesystem>

#include "base/file_kind.hpp"
#include "capture/cameras.hpp"
#include "sim/module.hpp"

namespace thermal::tool {

InputKind kind_of(const std::string& path) {
  std::error_code ignored;
  // A file called sim has always been read as one.
  if (sim::is_simulator(path) && !std::filesystem::is_regular_file(path, ignored))
    return InputKind::Simulator;
  // Opening one and closing it again would end its writer.
  if (std::filesystem::is_fifo(path, ignored)) return InputKind::Fifo;
  const bool is_absent_node = path.starts_with("/dev/v") && !std::filesystem::exists(path, ignored);
  if (path == v4l2::kAutoDevice || is_absent_node || std::filesystem::is_character_file(path, ignored))
    return InputKind::Node;
  const InputFile file(path);
  if (is_matroska(file)) return InputKind::Recording;
  refuse_other_kinds(file, path);
  return InputKind::Capture;
}

}  // namespace thermal::tool
