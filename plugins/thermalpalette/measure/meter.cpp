// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/measure/meter.hpp"

#include <algorithm>

#include "common/messages.hpp"
#include "render/overlay/overlay.hpp"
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
  monitor_.recalibrate();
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
  if (frame.stamp.jumped || frame.measured.interrupted) monitor_.forget_pending();
  if (frame.stamp.jumped) reporter_.restart_interval();
}

bool Meter::read_pixels(const PaletteFrame& frame, GstBuffer* buffer) {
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
  if (!frame.settings_pending) {
    reporter_.post_alarms(monitor_.update_alarms(thermogram, frame.measured.added, is_plausible), conversion_,
                          frame.stamp);
  }
  return scene_.was_plausible();
}

bool Meter::measure(const PaletteFrame& frame, GstBuffer* buffer) {
  follow_changes(frame);
  const bool plausible = !is_measurement(frame.status) || read_pixels(frame, buffer);
  if (settings_->post_messages && reporter_.is_due(frame.time, settings_->interval)) {
    reporter_.post_readings(regions(), conversion_, frame.stamp, frame.measured.held);
  }
  return plausible;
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
