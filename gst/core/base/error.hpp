// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace thermal {

/// A failure told to the user: the text names the cause and what to do next.
class Error : public std::runtime_error {
 public:
  enum class Kind { Settings, NotFound, Busy, Permission, Io, Stream };

  /// Where it was raised, for the developer.
  struct Origin {
    const char* file;
    const char* function;
    int line;
  };

  Error(Kind kind, const std::string& text,
        Origin origin = {__builtin_FILE(), __builtin_FUNCTION(), __builtin_LINE()})
      : std::runtime_error(text), kind_(kind), origin_(origin) {}

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] Origin origin() const { return origin_; }

 private:
  Kind kind_;
  Origin origin_;
};

/// Passes a warning on to the user. Like an Error, the text names the cause and what to do next.
using Warn = std::function<void(const std::string& text)>;

/// Throws a Settings error: the user gave a value or a file that they must change.
[[noreturn]] inline void refuse(const std::string& text,
                                Error::Origin origin = {__builtin_FILE(), __builtin_FUNCTION(),
                                                        __builtin_LINE()}) {
  throw Error(Error::Kind::Settings, text, origin);
}

}  // namespace thermal
