// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/measure/meter.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "render/overlay/overlay.hpp"
#include "stream/blindness.hpp"
#include "thermalpalette/input/video_formats.hpp"

namespace thermal {
namespace {

/// Only those that a message, an overlay or an alarm needs.
std::vector<Region> regions_to_measure(const PaletteFrame& frame) {
  const PaletteSettings& settings = *frame.settings;
  const bool shows_all =
      settings.post_messages || settings.interactive || (settings.overlay & ~Overlay::kColourBar) != 0;
  std::vector<Region> regions;
  if (shows_all) regions.push_back({kWholeFrame});
  for (const Region& region : settings.parsed.regions) {
    if (shows_all && !region.rect) {
      regions.front() = region;
    } else if (frame.contains(region.rect) && (shows_all || region.has_limits())) {
      regions.push_back(region);
    }
  }
  return regions;
}

}  // namespace

Meter::Meter(GstElement* element) : reporter_(element), scene_(warn_on(element)) {}

void Meter::change_picture() {
  monitor_.forget_readings();
  monitor_.forget_pixels();
}

void Meter::follow_changes(const PaletteFrame& frame) {
  if (frame.settings != settings_) {
    settings_ = frame.settings;
    reporter_.post_alarms(monitor_.set_regions(regions_to_measure(frame)), conversion_, frame.stamp);
  }
  if (frame.begins_stream) {
    reporter_.post_alarms(monitor_.end_alarms(AlarmChange::Cause::Stream), conversion_, frame.stamp);
    monitor_.forget_readings();
  }
  if (frame.conversion != conversion_) monitor_.forget_readings();
  if (frame.calibration != conversion_.calibration) monitor_.recalibrate();
  conversion_ = frame.conversion;
  if (frame.stamp.follows_seek) monitor_.restart_durations();
  if (frame.stamp.jumped) reporter_.restart_interval();
}

void Meter::read_pixels(const PaletteFrame& frame, GstBuffer* buffer, bool changes_alarms) {
  const InputPlane input(frame.info, buffer, frame.picture, scratch_);
  const Thermogram thermogram = frame.thermogram(input.plane());
  const auto is_plausible = [&] { return scene_.is_plausible(frame, thermogram); };
  monitor_.measure(thermogram);
  // Checking every frame would cost as much as measuring it.
  const bool checks = scene_.is_due(frame, input.plane()) ||
                      std::ranges::any_of(regions(), [&](const RegionMonitor::Entry& entry) {
                        return scene_.is_suspicious(*entry.reading, conversion_);
                      });
  if (checks) is_plausible();
  if (!changes_alarms || frame.settings_pending || frame.status != FrameStatus::Valid) return;
  const RegionMonitor::Moment moment{frame.time, Blindness::limit_at(frame), frame.zeros_are_filler,
                                     is_plausible};
  reporter_.post_alarms(monitor_.update_alarms(thermogram, moment), conversion_, frame.stamp);
}

std::string Meter::problem_of(const PaletteFrame& frame) const {
  if (!scene_.was_plausible())
    return "The temperatures are such as no scene can have. See the warning about them.";
  for (const Region& region : settings_->parsed.regions) {
    if (region.has_limits() && !frame.contains(region.rect))
      return cat("The region '", region.name, "' is outside the picture. Move it in.");
  }
  for (const RegionMonitor::Entry& entry : regions()) {
    if (entry.hot.has_lost_pixels || entry.cold.has_lost_pixels) {
      return cat("The region '", entry.region.name,
                 "' has lost the pixels that were past its limit. Check the cable. If they have died, list "
                 "them in dead-pixels.");
    }
    if (entry.region.has_limits() && entry.reading->valid < entry.region.area)
      return cat("The region '", entry.region.name, "' has too few pixels that measure. Move or enlarge it.");
  }
  return "";
}

std::string Meter::measure(const PaletteFrame& frame, GstBuffer* buffer, bool changes_alarms) {
  follow_changes(frame);
  if (is_measurement(frame.status)) read_pixels(frame, buffer, changes_alarms);
  std::string problem = is_measurement(frame.status) ? problem_of(frame) : "";
  if (settings_->post_messages && reporter_.is_due(frame.time, settings_->interval))
    reporter_.post_readings(regions(), conversion_, frame.stamp, frame.held);
  return problem;
}

void Meter::hold(const PaletteFrame& frame) const {
  if (settings_ && settings_->post_messages)
    reporter_.post_readings(regions(), conversion_, frame.stamp, true);
}

void Meter::attach_alarms(const PaletteFrame& frame, GstBuffer* output, int magnification) const {
  for (const RegionMonitor::Entry& entry : regions()) {
    if (!entry.in_alarm()) continue;
    const Rect area = entry.region.rect.value_or(Rect{0, 0, frame.picture.width, frame.picture.height})
                          .times(magnification);
    gst_buffer_add_video_region_of_interest_meta(output, entry.region.name.c_str(), area.x, area.y,
                                                 area.width, area.height);
  }
}

}  // namespace thermal
