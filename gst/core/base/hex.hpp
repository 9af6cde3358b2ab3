// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace thermal {

/// Converts bytes to and from text such as "F0 05 36". from_hex() also takes "f00536" and "0xF0, 0x05".
std::string to_hex(ByteView bytes, std::string_view separator = " ");
std::optional<Bytes> from_hex(std::string_view text);

}  // namespace thermal
