// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/input_file.hpp"

namespace thermal {

bool is_matroska(ByteView start);
inline bool is_matroska(const InputFile& file) {
  return is_matroska(file.read_at(0, 4));
}
/// Throws, with what the file is and what to do with it, if it is of a known kind that is no raw capture.
void refuse_other_kinds(const InputFile& file, const std::string& path);

}  // namespace thermal
