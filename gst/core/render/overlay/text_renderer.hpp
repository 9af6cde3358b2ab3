// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <string>

#include "base/bytes.hpp"

namespace thermal {

/// How much of each pixel some text covers. Both sizes are even.
struct TextMask {
  int width = 0;
  int height = 0;
  Bytes coverage;
};

class TextRenderer {
 public:
  virtual ~TextRenderer() = default;
  /// One line of plain UTF-8, `size` pixels to the em, shortened with an ellipsis to `max_width`.
  /// The height depends on the size alone.
  virtual TextMask set(const std::string& text, int size, int max_width) = 0;
};

/// Null in a build without pangocairo.
std::unique_ptr<TextRenderer> make_text_renderer();

}  // namespace thermal
