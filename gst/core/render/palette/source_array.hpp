// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "render/palette/colour_list.hpp"

namespace thermal {

/// The rows of a table as C, Python or JSON write it: one for each inner pair of brackets, or for each three
/// numbers where there are none. Unset if the text is no such thing. Throws for a broken one.
std::optional<std::vector<TextRow>> rows_of_array(std::string_view text, const ColourList& colours);

}  // namespace thermal
