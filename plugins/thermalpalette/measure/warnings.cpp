// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/measure/warnings.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>

#include "base/text.hpp"

namespace thermal {
namespace {

bool has_limits(const PaletteSettings& settings) {
  return std::ranges::any_of(settings.parsed.regions, &Region::has_limits) ||
         !settings.parsed.isotherms.empty();
}

bool has_range(const PaletteSettings& settings) {
  return settings.agc.range_min || settings.agc.range_max;
}

}  // namespace

void Warnings::check(const PaletteFrame& frame, GstBuffer* buffer,
                     const std::vector<RegionMonitor::Entry>& regions) {
  if (!frame.conversion.calibration && !warned_of_counts_) check_counts(frame, buffer);
  if (frame.settings != settings_ || frame.conversion != conversion_) check_limits(frame);
  if (frame.settings != settings_) check_unit(frame);
  for (const RegionMonitor::Entry& entry : regions) check_region(entry);
  if (frame.promised_size && !frame.is_eight_bit() && is_measurement(frame.status)) check_rows(frame);
}

void Warnings::check_rows(const PaletteFrame& frame) {
  if (std::exchange(warned_of_rows_, true)) return;
  warn_(cat(
      "The stream's tags promise frames of ", frame.promised_size->width, "x", frame.promised_size->height,
      " with metadata rows, but these have ", frame.info.width, "x", frame.info.height,
      " and no rows. If you crop or scale, do that after thermalpalette. Otherwise the file's header is "
      "damaged, and the temperatures are wrong: read it with thermal-tool."));
}

void Warnings::check_counts(const PaletteFrame& frame, GstBuffer* buffer) {
  const PaletteSettings& settings = *frame.settings;
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  const bool wrong_pad = frame.is_eight_bit() && meta != nullptr && meta->calibration.scale > 0;
  const bool shows_numbers = settings.has_readings();
  // With ordinary 8-bit video, the user means the range in grey levels, so that is no mistake.
  warned_of_counts_ = has_limits(settings) || (has_range(settings) && (wrong_pad || !frame.is_eight_bit())) ||
                      (wrong_pad && shows_numbers) || settings.emissivity != 1 ||
                      settings.calibration.scale > 0;
  if (!warned_of_counts_) return;
  warn_(cat("This input has no temperatures, so limits and readings are in counts. ",
            frame.is_eight_bit() ? "Link 16-bit video, such as thermalsrc's temperature pad: "
                                   "'thermalsrc name=t t.temperature ! thermalpalette'."
                                 : "Set temperature-scale, or calibration-points on thermalsrc; or, for a "
                                   "recording, let the demuxer read the file "
                                   "with no queue between."));
}

void Warnings::check_unit(const PaletteFrame& frame) {
  const PaletteSettings& now = *frame.settings;
  const bool limits_stayed = settings_ && has_limits(now) && now.regions == settings_->regions &&
                             now.isotherms == settings_->isotherms;
  if (limits_stayed && now.unit != settings_->unit && frame.conversion.calibration) {
    warn_(cat("unit has changed, so the limits in regions and isotherms now mean ",
              frame.conversion.unit_name(), ". Set them again in that unit."));
  }
  settings_ = frame.settings;
}

void Warnings::check_limits(const PaletteFrame& frame) {
  conversion_ = frame.conversion;
  if (!settings_ || settings_->regions != frame.settings->regions) warned_of_limit_ = false;
  if (!conversion_.calibration || warned_of_limit_) return;
  const double highest = conversion_.value(UINT16_MAX);
  const double lowest = conversion_.value(conversion_.first_valid_word());
  for (const Region& region : frame.settings->parsed.regions) {
    const bool too_high = region.above && *region.above >= highest;
    if (!too_high && !(region.below && *region.below <= lowest)) continue;
    warned_of_limit_ = true;
    return warn_(cat("The region '", region.name, "' can never pass ", too_high ? "above=" : "below=",
                     too_high ? *region.above : *region.below, ", since this stream's temperatures end at ",
                     format_fixed(too_high ? highest : lowest, 1), " ", conversion_.unit_name(),
                     ". Move the limit, or switch the camera to a wider range."));
  }
}

void Warnings::check_region(const RegionMonitor::Entry& entry) {
  if (warned_of_region_ || !entry.region.has_limits() || !entry.reading ||
      entry.reading->valid >= entry.region.area) {
    return;
  }
  warned_of_region_ = true;
  warn_(cat("The region '", entry.region.name, "' has ", entry.reading->valid,
            " pixels that measure, and its alarms need ", entry.region.area, ". Move or enlarge it."));
}

}  // namespace thermal
