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

struct WordRange {
  int first;
  int last;

  [[nodiscard]] bool contains(int word) const { return word >= first && word <= last; }
};

/// Judges one frame against one limit of one region.
class LimitCheck {
 public:
  LimitCheck(Entry& entry, Side side, const Thermogram& frame, const RegionMonitor::Moment& moment)
      : entry_(entry),
        limit_(limit_of(entry, side)),
        side_(side),
        frame_(frame),
        moment_(moment),
        rect_(entry.region.rect.value_or(frame.words.whole())) {}

  /// Starts the alarm if it is due. If the frame is within the limit, returns why any alarm ends.
  std::optional<Cause> run(std::vector<AlarmChange>& changes) {
    const Region& region = entry_.region;
    const double margin = limit_.active ? region.hysteresis : 0;
    const double bound = side_ == Side::Hot ? *region.above - margin : *region.below + margin;
    const bool any_beyond =
        entry_.reading->valid > 0 &&
        is_beyond(side_ == Side::Hot ? entry_.reading->max : entry_.reading->min, side_, bound);
    if (!any_beyond && !limit_.active && !limit_.first) return std::nullopt;

    const int edge = first_hotter_word(frame_.conversion, side_, bound);
    const WordRange beyond = side_ == Side::Hot ? WordRange{edge, UINT16_MAX} : WordRange{0, edge - 1};
    std::vector<Rect> pixels;
    const int passed = any_beyond ? count_pixels(frame_, rect_, beyond.first, beyond.last, &pixels) : 0;
    const auto [lost, unwatched] = keep_unmeasured(beyond, pixels);
    limit_.has_lost_pixels = passed < region.area && passed + lost >= region.area;
    if (passed >= region.area) {
      limit_.pixels = std::move(pixels);
      pass(changes);
      return std::nullopt;
    }
    if (limit_.has_lost_pixels || entry_.reading->valid == 0 || (!limit_.active && !limit_.first) ||
        !moment_.is_plausible())
      return std::nullopt;
    limit_.first.reset();
    limit_.pixels.clear();
    if (limit_.recalibrated) return Cause::Stream;
    return passed + lost + unwatched >= region.area ? Cause::Regions : Cause::Reading;
  }

 private:
  void pass(std::vector<AlarmChange>& changes) {
    if (!limit_.first || moment_.time - limit_.latest >= moment_.longest_stretch) limit_.first = moment_.time;
    limit_.latest = moment_.time;
    limit_.recalibrated = false;
    if (std::chrono::duration<double>(moment_.time - *limit_.first).count() >=
        entry_.region.duration - kRounding)
      set_active(entry_, side_, true, Cause::Reading, changes);
  }

  /// The counts that show a pixel to be measured. One that is colder than any scene ends no hot alarm. One
  /// that is hotter ends no cold alarm, unless a hot alarm has taken over.
  [[nodiscard]] WordRange measured_words() const {
    WordRange words{frame_.conversion.first_valid_word(), UINT16_MAX};
    if (side_ == Side::Hot && moment_.zeros_are_filler) words.first = std::max(words.first, 1);
    if (!frame_.conversion.calibration) return words;
    const Conversion celsius{frame_.conversion.calibration};
    if (side_ == Side::Hot)
      words.first = std::max(words.first, first_hotter_word(celsius, side_, kColdestScene));
    if (side_ == Side::Cold && !entry_.hot.active)
      words.last = first_hotter_word(celsius, side_, kHottestScene) - 1;
    return words;
  }

  /// Of the pixels that were past the limit, appends those that the frame does not show within it. Returns
  /// how many the frame has lost, and how many the user has taken out of the region.
  std::pair<int, int> keep_unmeasured(WordRange beyond, std::vector<Rect>& pixels) const {
    const WordRange measured = measured_words();
    std::pair counts(0, 0);
    for (const Rect& run : limit_.pixels) {
      const bool is_watched =
          Rect{run.x - rect_.x, run.y - rect_.y, run.width, 1}.inside(rect_.width, rect_.height);
      if (is_watched && count_pixels(frame_, run, measured.first, measured.last) == run.width) continue;
      for (Point at{run.x, run.y}; at.x < run.x + run.width; ++at.x) {
        const int word = frame_.words.at(at);
        const bool in_region = Rect{at.x - rect_.x, at.y - rect_.y, 1, 1}.inside(rect_.width, rect_.height) &&
                               (frame_.dead == nullptr || !frame_.dead->contains(at));
        if (measured.contains(word) && (in_region || !beyond.contains(word))) continue;
        // The caller has counted it already.
        if (in_region && beyond.contains(word) && frame_.is_valid(at)) continue;
        ++(in_region ? counts.first : counts.second);
        add_to_runs(pixels, at);
      }
    }
    return counts;
  }

  Entry& entry_;
  RegionMonitor::Limit& limit_;
  const Side side_;
  const Thermogram& frame_;
  const RegionMonitor::Moment& moment_;
  const Rect rect_;
};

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
    if (kept->region.rect == old.region.rect) kept->reading = old.reading;
    for (const Side side : kSides) {
      if (bound_of(kept->region, side)) limit_of(*kept, side) = std::move(limit_of(old, side));
    }
  }
  entries_ = std::move(next);
  return ended;
}

void RegionMonitor::measure(const Thermogram& frame) {
  for (Entry& entry : entries_)
    entry.reading = thermometer_.measure(frame, entry.region.rect.value_or(frame.words.whole()));
}

std::vector<AlarmChange> RegionMonitor::update_alarms(const Thermogram& frame, const Moment& moment) {
  std::vector<AlarmChange> changes;
  for (Entry& entry : entries_) {
    const auto check = [&](Side side) {
      return bound_of(entry.region, side) ? LimitCheck(entry, side, frame, moment).run(changes)
                                          : std::nullopt;
    };
    // Starts come before ends, so that a region which goes from one alarm into the other never seems safe.
    const std::optional<Cause> hot_ends = check(Side::Hot);
    const std::optional<Cause> cold_ends = check(Side::Cold);
    if (hot_ends) set_active(entry, Side::Hot, false, *hot_ends, changes);
    if (cold_ends) set_active(entry, Side::Cold, false, *cold_ends, changes);
  }
  return changes;
}

std::vector<AlarmChange> RegionMonitor::end_alarms(Cause cause) {
  std::vector<AlarmChange> ended;
  for (Entry& entry : entries_) {
    for (const Side side : kSides) set_active(entry, side, false, cause, ended);
    entry.hot = entry.cold = {};
  }
  return ended;
}

void RegionMonitor::recalibrate() {
  for (Entry& entry : entries_) entry.hot.recalibrated = entry.cold.recalibrated = true;
}

void RegionMonitor::forget_pixels() {
  recalibrate();
  for (Entry& entry : entries_) entry.hot.pixels = entry.cold.pixels = {};
}

void RegionMonitor::restart_durations() {
  for (Entry& entry : entries_) {
    for (const Side side : kSides) {
      if (!limit_of(entry, side).active) limit_of(entry, side) = {};
    }
  }
}

void RegionMonitor::forget_readings() {
  for (Entry& entry : entries_) entry.reading.reset();
}

}  // namespace thermal
