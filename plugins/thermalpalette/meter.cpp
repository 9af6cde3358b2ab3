// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/meter.hpp"

#include "render/overlay/overlay.hpp"
#include "thermalpalette/video_formats.hpp"

namespace thermal {
namespace {

/// Only those that a message, an overlay or an alarm needs.
std::vector<Region> regions_to_measure(const InputFrame& frame) {
  const PaletteSettings& settings = *frame.settings;
  const bool shows_all = settings.post_messages || (settings.overlay & ~Overlay::kColourBar) != 0;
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

void Meter::measure(const InputFrame& frame, GstBuffer* buffer) {
  if (frame.settings != settings_) {
    settings_ = frame.settings;
    reporter_.post_alarms(monitor_.set_regions(regions_to_measure(frame)), conversion_, frame.stamp);
  }
  if (frame.conversion != conversion_) monitor_.forget_readings();
  conversion_ = frame.conversion;

  if (frame.stamp.jumped || frame.measured.interrupted) monitor_.forget_pending();
  if (frame.stamp.jumped) reporter_.restart_interval();

  if (is_measurement(frame.status) && !regions().empty()) {
    const InputPlane input(frame.info, buffer, scratch_);
    reporter_.post_alarms(monitor_.measure(frame.thermogram(input.plane()), frame.measured.added),
                          conversion_, frame.stamp);
  }
  if (settings_->post_messages && reporter_.is_due(frame.time, settings_->interval)) {
    reporter_.post_readings(regions(), conversion_, frame.stamp, frame.measured.held);
  }
}

void Meter::attach_alarms(const InputFrame& frame, GstBuffer* output, int magnification) const {
  for (const RegionMonitor::Entry& entry : regions()) {
    if (!entry.in_alarm()) continue;
    const Rect area =
        entry.region.rect.value_or(Rect{0, 0, frame.info.width, frame.info.height}).times(magnification);
    gst_buffer_add_video_region_of_interest_meta(output, entry.region.name.c_str(), area.x, area.y,
                                                 area.width, area.height);
  }
}

}  // namespace thermal
