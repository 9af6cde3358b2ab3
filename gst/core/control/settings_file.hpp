// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "control/client.hpp"

// Reads a settings file: the text or JSON output of `thermal-tool get`, possibly edited by hand.
namespace thermal {

/// The file's settings in its order, each checked against the model. Throws an Error that gives the line.
std::vector<Command> parse_settings(ByteView bytes, const std::string& file_name, const Target& target);
std::vector<Command> read_settings_file(const std::string& path, const Target& target);

}  // namespace thermal
