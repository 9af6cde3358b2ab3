// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/measure/reporter.hpp"

#include "common/messages.hpp"

namespace thermal {

void post_with_utc(GstElement* element, std::optional<Nanoseconds> utc, GstStructure* message) {
  if (utc) gst_structure_set(message, "utc", G_TYPE_UINT64, static_cast<guint64>(utc->count()), nullptr);
  post_structure(element, message);
}

bool Reporter::is_due(std::chrono::nanoseconds time, GstClockTime interval) {
  const GstClockTime now = time.count();
  if (interval_start_ && now - *interval_start_ < interval) return false;
  interval_start_ = interval_start_ && interval > 0 ? now - (now - *interval_start_) % interval : now;
  return true;
}

/**
 * thermalpalette message thermal-measurement:
 * @region: (string): The region's name. `frame` is the whole picture.
 * @unit: (string): `celsius`, `fahrenheit`, `kelvin` or `counts`.
 * @min, @max, @mean, @center: (double): The lowest, highest and mean temperature, and the middle pixel's.
 * @min-x, @min-y, @max-x, @max-y: (int): Where the lowest and the highest are, from 0.
 * @invalid: (int): The number of pixels that were left out.
 * @held: (boolean): True if this frame was no measurement. The numbers are then the last measured ones.
 * @timestamp, @stream-time, @running-time, @duration, @endtime: (uint64): The frame's times, in nanoseconds.
 * @utc: (uint64): The capture time, in nanoseconds since 1970. The field is absent if that is not known.
 *
 * With `post-messages=true`, it is posted for the whole picture and for each region. It comes with the first
 * frame of each `interval`, and after a seek.
 */
void Reporter::post_readings(const std::vector<RegionMonitor::Entry>& entries, const Conversion& conversion,
                             const BufferTime& time, bool held) const {
  const GstClockTime end =
      GST_CLOCK_TIME_IS_VALID(time.stream_time) ? time.stream_time + time.duration : GST_CLOCK_TIME_NONE;
  for (const RegionMonitor::Entry& entry : entries) {
    if (!entry.reading) continue;
    const Reading& reading = *entry.reading;
    // clang-format off
    post_with_utc(element_, time.utc, gst_structure_new("thermal-measurement",
        "region", G_TYPE_STRING, entry.region.name.c_str(),
        "unit", G_TYPE_STRING, conversion.unit_name(),
        "min", G_TYPE_DOUBLE, reading.min,
        "max", G_TYPE_DOUBLE, reading.max,
        "mean", G_TYPE_DOUBLE, reading.mean,
        "center", G_TYPE_DOUBLE, reading.center,
        "min-x", G_TYPE_INT, reading.min_at.x,
        "min-y", G_TYPE_INT, reading.min_at.y,
        "max-x", G_TYPE_INT, reading.max_at.x,
        "max-y", G_TYPE_INT, reading.max_at.y,
        "held", G_TYPE_BOOLEAN, static_cast<gboolean>(held),
        "timestamp", G_TYPE_UINT64, time.timestamp,
        "stream-time", G_TYPE_UINT64, time.stream_time,
        "running-time", G_TYPE_UINT64, time.running_time,
        "duration", G_TYPE_UINT64, time.duration,
        "endtime", G_TYPE_UINT64, end,
        "invalid", G_TYPE_INT, reading.invalid,
        nullptr));
    // clang-format on
  }
}

/**
 * thermalpalette message thermal-alarm:
 * @region: (string): The region's name.
 * @too-hot, @too-cold: (boolean): Whether the alarm of `above` is on, and that of `below`.
 * @active: (boolean): Whether one of the two is on.
 * @cause: (string): `reading`, `regions`, `stream` or `end`. An end means safe only with `reading`.
 * @value: (double): The region's highest temperature for `above`, or its lowest for `below`.
 * @unit: (string): The unit of `value`.
 * @x, @y: (int): Where that temperature is.
 * @timestamp, @running-time: (uint64): The frame's times, in nanoseconds.
 * @utc: (uint64): The capture time, in nanoseconds since 1970. The field is absent if that is not known.
 *
 * An alarm has started or ended.
 */
void Reporter::post_alarms(const std::vector<AlarmChange>& changes, const Conversion& conversion,
                           const BufferTime& time) const {
  constexpr std::array kCauses = {"reading", "regions", "end", "stream"};
  for (const AlarmChange& change : changes) {
    // clang-format off
    post_with_utc(element_, time.utc, gst_structure_new("thermal-alarm",
        "region", G_TYPE_STRING, change.region.c_str(),
        "active", G_TYPE_BOOLEAN, static_cast<gboolean>(change.too_hot || change.too_cold),
        "value", G_TYPE_DOUBLE, change.value,
        "unit", G_TYPE_STRING, conversion.unit_name(),
        "x", G_TYPE_INT, change.at.x,
        "y", G_TYPE_INT, change.at.y,
        "timestamp", G_TYPE_UINT64, time.timestamp,
        "running-time", G_TYPE_UINT64, time.running_time,
        "too-hot", G_TYPE_BOOLEAN, static_cast<gboolean>(change.too_hot),
        "too-cold", G_TYPE_BOOLEAN, static_cast<gboolean>(change.too_cold),
        "cause", G_TYPE_STRING, kCauses.at(static_cast<size_t>(change.cause)),
        nullptr));
    // clang-format on
  }
}

}  // namespace thermal
