// SPDX-License-Identifier: LGPL-2.1-or-later
#include "view/snapshot.hpp"

#include <gst/thermal/thermal.h>

#include <filesystem>

#include "formats/date.hpp"
#include "media/capture_time.hpp"
#include "render/palette/palettes.hpp"

namespace thermal::tool {

std::string save_snapshot(GstSample* frame, GstElement* palette) {
  const Nanoseconds time = capture_time_of(gst_sample_get_buffer(frame))
                               .value_or(std::chrono::system_clock::now().time_since_epoch());
  const std::string stem = local_text(*date_of(time), "thermal-%Y%m%d-%H%M%S");
  std::string name = stem + ".jpg";
  std::error_code ignored;
  for (int number = 2; std::filesystem::exists(name, ignored); ++number)
    name = cat(stem, "-", number, ".jpg");

  int index = 0;
  g_autofree gchar* file = nullptr;
  g_object_get(palette, "palette", &index, "palette-file", &file, nullptr);
  const Owned<GstStructure> options(gst_structure_new(
      "options", "palette", G_TYPE_STRING, file != nullptr ? file : palettes().at(index).name, nullptr));
  g_autoptr(GError) error = nullptr;
  if (!gst_thermal_sample_save(frame, nullptr, name.c_str(), options.get(), &error))
    throw Error(Error::Kind::Io, error->message);
  return name;
}

}  // namespace thermal::tool
