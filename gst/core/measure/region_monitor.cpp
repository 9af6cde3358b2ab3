// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/region_monitor.hpp"

#include <algorithm>
#include <utility>

#include "measure/plausibility.hpp"

namespace thermal {
namespace {

using Entry = RegionMonitor::Entry;
using Cause = AlarmChange::Cause;
enum class Side { Hot, Cold };
constexpr std::array kSides{Side::Hot, Side::Cold};

/// A word that is exactly on a limit does not pass it by a rounding error.
constexpr double kRounding = 1e-9;

RegionMonitor::Limit& limit_of(Entry& entry, Side side) {
  return side == Side::Hot ? entry.hot : entry.cold;
}

std::optional<double> bound_of(const Region& region, Side side) {
  return side == Side::Hot ? region.above : region.below;
}

void set_active(Entry& entry, Side side, bool active, Cause cause, std::vector<AlarmChange>& changes) {
  if (limit_of(entry, side).active == active) return;
  limit_of(entry, side).active = active;
  const Reading reading = entry.reading.value_or(Reading{});
  changes.push_back({entry.region.name, entry.hot.active, entry.cold.active,
                     side == Side::Hot ? reading.max : reading.min,
                     side == Side::Hot ? reading.max_at : reading.min_at, cause});
}

/// NaN is colder than any temperature.
bool is_beyond(double value, Side side, double bound) {
  return side == Side::Hot ? value > bound + kRounding : !(value >= bound - kRounding);
}

/// The lowest word on the hot side of the bound, by bisection.
int first_hotter_word(const Conversion& conversion, Side side, double bound) {
  int low = 0;
  for (int high = UINT16_MAX + 1; low < high;) {
    const int middle = (low + high) / 2;
    if (is_beyond(conversion.value(middle), side, bound) == (side == Side::Hot)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

bool is_passed(Entry& entry, Side side, const Thermogram& frame, const Rect& rect) {
  const Region& region = entry.region;
  if (!bound_of(region, side)) return false;
  const double margin = limit_of(entry, side).active ? region.hysteresis : 0;
  const double bound = side == Side::Hot ? *region.above - margin : *region.below + margin;
  if (!is_beyond(side == Side::Hot ? entry.reading->max : entry.reading->min, side, bound)) return false;
  if (region.area == 1) return true;
  const int edge = first_hotter_word(frame.conversion, side, bound);
  return (side == Side::Hot ? count_pixels(frame, rect, edge, UINT16_MAX)
                            : count_pixels(frame, rect, 0, edge - 1)) >= region.area;
}

/// A region that is all colder than any scene ends no hot alarm. One that is all hotter ends no cold alarm,
/// unless a hot alarm has taken over.
bool is_possible(const Entry& entry, Side side, const Thermogram& frame) {
  const auto& calibration = frame.conversion.calibration;
  if (!calibration) return true;
  const Point extreme = side == Side::Hot ? entry.reading->max_at : entry.reading->min_at;
  const double celsius = calibration->kelvin(frame.words.at(extreme)) - kZeroCelsius;
  return side == Side::Hot ? celsius >= kColdestScene : celsius <= kHottestScene || entry.hot.active;
}

void judge(Entry& entry, const Thermogram& frame, std::chrono::nanoseconds seen,
           const std::function<bool()>& is_plausible, std::vector<AlarmChange>& changes) {
  const Rect rect = entry.region.rect.value_or(frame.words.whole());
  std::array<bool, kSides.size()> ends{};
  // Starts come before ends, so that a region which goes from one alarm into the other never seems safe.
  for (const Side side : kSides) {
    RegionMonitor::Limit& limit = limit_of(entry, side);
    if (!is_passed(entry, side, frame, rect)) {
      const bool clears =
          (limit.active || limit.passed_for) && is_possible(entry, side, frame) && is_plausible();
      ends.at(static_cast<size_t>(side)) = clears;
      continue;
    }
    limit.recalibrated = false;
    limit.passed_for = limit.passed_for ? *limit.passed_for + seen : std::chrono::nanoseconds::zero();
    if (std::chrono::duration<double>(*limit.passed_for).count() >= entry.region.duration - kRounding) {
      set_active(entry, side, true, Cause::Reading, changes);
    }
  }
  for (const Side side : kSides) {
    if (!ends.at(static_cast<size_t>(side))) continue;
    RegionMonitor::Limit& limit = limit_of(entry, side);
    limit.passed_for.reset();
    set_active(entry, side, false, limit.recalibrated ? Cause::Stream : Cause::Reading, changes);
  }
}

}  // namespace

std::vector<AlarmChange> RegionMonitor::set_regions(const std::vector<Region>& regions) {
  std::vector<AlarmChange> ended;
  std::vector<Entry> next;
  next.reserve(regions.size());
  for (const Region& region : regions) next.push_back({region});

  for (Entry& old : entries_) {
    const auto kept =
        std::ranges::find(next, old.region.name, [](const Entry& entry) { return entry.region.name; });
    for (const Side side : kSides) {
      if (kept == next.end() || !bound_of(kept->region, side))
        set_active(old, side, false, Cause::Regions, ended);
    }
    if (kept == next.end()) continue;
    const Region& region = kept->region;
    if (region.rect == old.region.rect) kept->reading = old.reading;
    for (const Side side : kSides) {
      limit_of(*kept, side) = limit_of(old, side);
      // The time towards an alarm starts anew if the limit, the rectangle or the area has changed.
      if (region.rect != old.region.rect || region.area != old.region.area ||
          bound_of(region, side) != bound_of(old.region, side)) {
        limit_of(*kept, side).passed_for.reset();
      }
    }
  }
  entries_ = std::move(next);
  return ended;
}

void RegionMonitor::measure(const Thermogram& frame) {
  for (Entry& entry : entries_)
    entry.reading = thermometer_.measure(frame, entry.region.rect.value_or(frame.words.whole()));
}

std::vector<AlarmChange> RegionMonitor::update_alarms(const Thermogram& frame, std::chrono::nanoseconds seen,
                                                      const std::function<bool()>& is_plausible) {
  std::vector<AlarmChange> changes;
  for (Entry& entry : entries_) {
    if (entry.reading->valid > 0) judge(entry, frame, seen, is_plausible, changes);
  }
  return changes;
}

std::vector<AlarmChange> RegionMonitor::end_alarms(Cause cause) {
  std::vector<AlarmChange> ended;
  for (Entry& entry : entries_) {
    for (const Side side : kSides) set_active(entry, side, false, cause, ended);
  }
  forget_pending();
  return ended;
}

void RegionMonitor::recalibrate() {
  for (Entry& entry : entries_) entry.hot.recalibrated = entry.cold.recalibrated = true;
}

void RegionMonitor::forget_pending() {
  for (Entry& entry : entries_) entry.hot.passed_for = entry.cold.passed_for = std::nullopt;
}

void RegionMonitor::forget_readings() {
  for (Entry& entry : entries_) entry.reading.reset();
  forget_pending();
}

}  // namespace thermal
