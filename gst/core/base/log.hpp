// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <string>
#include <utility>

#include "base/text.hpp"

namespace thermal {

/// The core's debug log. Without a writer, it discards every line.
class Log {
 public:
  using Writer = std::function<void(const std::string& line)>;

  Log() = default;
  explicit Log(Writer writer) : writer_(std::move(writer)) {}

  template <class... Parts>
  void operator()(const Parts&... parts) const {
    if (writer_) writer_(cat(parts...));
  }

 private:
  Writer writer_;
};

}  // namespace thermal
