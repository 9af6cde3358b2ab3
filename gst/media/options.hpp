// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <vector>

#include "measure/conversion.hpp"
#include "media/handles.hpp"

namespace thermal {

/// Reads the `options` of a function of the library. Each getter throws for a value that does not fit.
class OptionReader {
 public:
  /// The structure may be null. Throws if it has a field that is not among the `known`.
  OptionReader(const GstStructure* structure, const std::vector<std::string>& known);

  [[nodiscard]] bool flag(const char* name) const;
  [[nodiscard]] std::optional<double> number(const char* name, double min, double max) const;
  /// Empty if it is not given.
  [[nodiscard]] std::string text(const char* name) const;
  /// Null if it is not given.
  [[nodiscard]] const GValue* value(const char* name) const;
  /// With `emissivity` and `reflected-temperature`, in degrees Celsius. It has no calibration yet.
  [[nodiscard]] Conversion conversion() const;

 private:
  const GstStructure* structure_;
};

}  // namespace thermal
