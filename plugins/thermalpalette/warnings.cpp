// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/warnings.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>

#include "common/messages.hpp"
#include "thermalpalette/video_formats.hpp"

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

void Warnings::check(const InputFrame& frame, GstBuffer* buffer,
                     const std::vector<RegionMonitor::Entry>& regions) {
  if (!frame.conversion.calibration && !warned_of_counts_) check_counts(frame, buffer);
  if (frame.settings != settings_) check_unit(frame);
  if (is_measurement(frame.status) && frame.calibration) {
    const InputPlane input(frame.info, buffer, scratch_);
    scene_.check(frame, frame.thermogram(input.plane()));
  }
  if (!regions.empty()) check_hold(frame, buffer);
  for (const RegionMonitor::Entry& entry : regions) check_region(entry);
}

void Warnings::check_counts(const InputFrame& frame, GstBuffer* buffer) {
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

void Warnings::check_unit(const InputFrame& frame) {
  const PaletteSettings& now = *frame.settings;
  const bool limits_stayed = settings_ && has_limits(now) && now.regions == settings_->regions &&
                             now.isotherms == settings_->isotherms;
  if (limits_stayed && now.unit != settings_->unit && frame.conversion.calibration) {
    warn_(cat("unit has changed, so the limits in regions and isotherms now mean ",
              frame.conversion.unit_name(), ". Set them again in that unit."));
  }
  settings_ = frame.settings;
}

void Warnings::check_hold(const InputFrame& frame, GstBuffer* buffer) {
  const bool is_long = frame.measured.held_for > kLongestFfc;
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  const bool thermalsrc_warns = meta != nullptr && meta->repeated;
  if (is_long && !warned_of_hold_ && !thermalsrc_warns) {
    warn_(cat(
        "No frame has shown the scene anew for ", kLongestFfc.count(),
        " s, so readings and alarms are held. Check whether the camera is frozen, its shutter closed or its "
        "stream damaged."));
  }
  warned_of_hold_ = is_long;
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
