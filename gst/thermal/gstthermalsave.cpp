// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/thermal/gstthermalsave.h>

#include "base/output_file.hpp"
#include "formats/date.hpp"
#include "formats/still_encoder.hpp"
#include "media/error_codes.hpp"
#include "media/options.hpp"
#include "media/sample_frame.hpp"

namespace thermal {
namespace {

std::optional<Date> time_in(const OptionReader& options) {
  const GValue* value = options.value("time");
  if (value == nullptr) return std::nullopt;
  if (G_VALUE_HOLDS_STRING(value)) return parse_date(options.text("time"));
  auto* given = G_VALUE_HOLDS(value, GST_TYPE_DATE_TIME) ? static_cast<GstDateTime*>(g_value_get_boxed(value))
                                                         : nullptr;
  g_autoptr(GDateTime) time = given != nullptr ? gst_date_time_to_g_date_time(given) : nullptr;
  if (const auto date = date_of(time)) return date;
  refuse("Set time to a GstDateTime or a string: a date with its time of day, from 1970 to 2105.");
}

/// The function has no other way to warn.
void log_warning(const std::string& text) {
  g_message("%s", text.c_str());
}

void save(GstSample* sample, const GstThermalCalibration* calibration, const std::string& filename,
          const GstStructure* structure) {
  const OptionReader options(structure, {"overwrite", "palette", "focal-length", "pixel-pitch", "time",
                                         "emissivity", "reflected-temperature"});
  const auto length = [&](const char* name) {
    return options.number(name, Optics::kLeast, Optics::kMost).value_or(0);
  };
  Still still{{}, options.conversion(), time_in(options), 0, {length("focal-length"), length("pixel-pitch")}};
  const bool overwrites = options.flag("overwrite");
  StillEncoder encoder(file_format_of(filename), palette_called(options.text("palette"), log_warning));

  const SampleFrame frame(sample, calibration);
  still.words = frame.words();
  still.conversion.calibration = frame.facts().calibration;
  if (!still.date) still.date = date_of(frame.facts().utc);
  OutputFile file(filename, overwrites);
  file.append(encoder.encode(still));
  file.finish();
}

}  // namespace
}  // namespace thermal

gboolean gst_thermal_sample_save(GstSample* sample, const GstThermalCalibration* calibration,
                                 const gchar* filename, const GstStructure* options, GError** error) {
  g_return_val_if_fail(GST_IS_SAMPLE(sample) && filename != nullptr, FALSE);
  return thermal::with_gerror(error, GST_RESOURCE_ERROR_WRITE, [&]() -> gboolean {
    thermal::save(sample, calibration, filename, options);
    return TRUE;
  });
}
