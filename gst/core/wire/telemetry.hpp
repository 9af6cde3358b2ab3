// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "wire/layout.hpp"

// The rows of telemetry that a Lepton or a Boson sends with each frame.
namespace thermal {

struct Telemetry {
  bool ffc_is_running = false;
  /// The frame's step as a multiple of the camera's finest. It is unset if the words are counts on a Lepton,
  /// and if the gain is not known on a Boson.
  std::optional<int> step;
  bool is_found = true;
  bool ffc_is_imminent = false;
};

/// Gives the word of a frame at a row and a column.
using WordAt = std::function<uint16_t(int row, int column)>;

/// For a layout that has a telemetry_kind(). It corrects what the layout says about the place of the rows,
/// and about counts.
Telemetry read_telemetry(Layout& layout, const WordAt& word_at);
/// The rows as the simulated camera sends them, in its finest step.
std::vector<uint16_t> make_telemetry(const Layout& layout, bool ffc_is_running);

}  // namespace thermal
