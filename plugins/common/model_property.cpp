// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/model_property.hpp"

#include "base/text.hpp"

namespace thermal {

GType model_enum_type() {
  static const GType type = [] {
    std::vector<Choice> choices{{"auto", "Not named"}};
    for (const Model& model : models()) {
      std::vector<std::string> formats;
      for (const Mode& mode : model.modes) formats.emplace_back(name_of(mode.packing->format));
      const Mode& usual = model.modes.front();
      choices.push_back(
          {model.name, cat(model.description, ", ", usual.width, "x", usual.height, ": ", join(formats))});
    }
    return register_enum("GstThermalModel", choices);
  }();
  return type;
}

}  // namespace thermal
