// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/identity.hpp"

#include "base/text.hpp"
#include "control/dialects.hpp"

namespace thermal {
namespace {

/// The other model that the bytes of that reading clearly identify; null if they fit `target` or no model.
const Target* other_model(const Target& target, ByteView reading) {
  const auto fits = [&](const Target& model) {
    const Dialect& dialect = *model.dialect;
    if (target.dialect->owns_part_number == nullptr) {
      return &dialect == target.dialect &&
             target.decode(*identifying_reading(target), reading) == cat(model.width);
    }
    return dialect.codec == target.dialect->codec && dialect.owns_part_number != nullptr &&
           dialect.owns_part_number(reading);
  };
  if (fits(target)) return nullptr;
  for (const Target& model : targets()) {
    if (std::string_view(model.model) != target.model && fits(model)) return &model;
  }
  return nullptr;
}

}  // namespace

const CommandSpec* identifying_reading(const Target& target) {
  return target.dialect->find(target.dialect->owns_part_number != nullptr ? "part-number" : "width");
}

std::optional<std::string> model_mismatch(const Target& target, Client& client) {
  const CommandSpec* reading = identifying_reading(target);
  const auto reply = reading != nullptr ? client.request(*reading) : std::nullopt;
  const Target* other = reply && reply->error.empty() ? other_model(target, reply->data) : nullptr;
  if (other == nullptr) return std::nullopt;
  return cat("The module's ", reading->type == WireType::Word ? "width" : "part number", ", ",
             other->decode(*identifying_reading(*other), reply->data).value_or(""), ", is that of model ",
             other->model, ", not ", target.model,
             ", so the same commands may do other things. Set model to ", other->model, ".");
}

}  // namespace thermal
