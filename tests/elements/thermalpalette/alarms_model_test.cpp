// SPDX-License-Identifier: LGPL-2.1-or-later
// thermalpalette's alarms against a naive model of the rules in docs/measure.md and at RegionMonitor, under
// random events.
#include <algorithm>
#include <random>
#include <set>

#include "support/palette_bench.hpp"

namespace thermal::test {
namespace {

constexpr int kWidth = 6;
constexpr int kHeight = 4;
constexpr int kPeriod = 40;

struct Rule {
  std::string name;
  Rect rect;
  std::array<std::optional<int>, 2> limits;  ///< Above, below.
  int hysteresis;
  int milliseconds;
  int area;

  std::string text() const {
    return cat(name, ",x=", rect.x, ",y=", rect.y, ",width=", rect.width, ",height=", rect.height,
               limits[0] ? cat(",above=", *limits[0]) : "", limits[1] ? cat(",below=", *limits[1]) : "",
               ",hysteresis=", hysteresis, ",duration=", milliseconds / 1000.0, ",area=", area, ";");
  }
};

/// Keeps the time of every frame that has passed each limit, and counts pixels one by one.
class Model {
 public:
  void set_rules(const std::vector<Rule>& rules) {
    std::vector<Watch> next;
    next.reserve(rules.size());
    for (const Rule& rule : rules) next.push_back({rule});
    for (Watch& old : watches_) {
      const auto same =
          std::ranges::find(next, old.rule.name, [](const Watch& watch) { return watch.rule.name; });
      for (const int side : {0, 1}) {
        if (same == next.end() || !same->rule.limits[side]) {
          switch_to(old, side, false);
          continue;
        }
        same->active[side] = old.active[side];
        same->run[side] = old.run[side];
        same->beyond[side] = old.beyond[side];
      }
    }
    watches_ = next;
  }

  /// For a new picture. Its time does not go back at a seek.
  void frame(const std::vector<uint16_t>& words, const std::vector<Point>& dead, int time) {
    for (Watch& watch : watches_) {
      std::array<bool, 2> within{};
      for (const int side : {0, 1}) {
        if (watch.rule.limits[side]) within[side] = judge(watch, side, words, dead, time);
      }
      for (const int side : {0, 1}) {
        if (within[side]) switch_to(watch, side, false);
      }
    }
  }

  void forget() {
    for (Watch& watch : watches_) {
      for (const int side : {0, 1}) {
        watch.run[side].clear();
        if (!watch.active[side]) watch.beyond[side].clear();
      }
    }
  }

  void end() {
    for (Watch& watch : watches_) {
      for (const int side : {0, 1}) switch_to(watch, side, false);
    }
    forget();
  }

  std::vector<std::string> alarms;

 private:
  struct Watch {
    Rule rule;
    std::array<bool, 2> active{};
    std::array<std::vector<int>, 2> run{};
    std::array<std::set<int>, 2> beyond{};  ///< Pixels that were past the limit.
  };

  /// Returns whether the frame is within the limit.
  bool judge(Watch& watch, int side, const std::vector<uint16_t>& words, const std::vector<Point>& dead,
             int time) {
    const Rect& rect = watch.rule.rect;
    const int margin = watch.active[side] ? watch.rule.hysteresis : 0;
    const int limit = *watch.rule.limits[side];
    std::set<int> beyond;
    int measured = 0;
    int passed = 0;
    int lost = 0;
    for (int i = 0; i < kWidth * kHeight; ++i) {
      const Point at{i % kWidth, i / kWidth};
      const bool in_region = at.x >= rect.x && at.x < rect.x + rect.width && at.y >= rect.y &&
                             at.y < rect.y + rect.height && std::ranges::count(dead, at) == 0;
      const double celsius = words[i] / 10.0 - 273.15;
      const bool is_past = words[i] != 0 && (side == 0 ? celsius > limit - margin : celsius < limit + margin);
      const bool is_missing = words[i] == 0 || (side == 1 && celsius > 2500 && !watch.active[0]);
      const bool was_past = watch.beyond[side].contains(i);
      measured += in_region && words[i] != 0 ? 1 : 0;
      passed += in_region && is_past ? 1 : 0;
      lost += in_region && was_past && is_missing ? 1 : 0;
      if ((in_region && is_past) || (was_past && (is_missing || is_past))) beyond.insert(i);
    }
    std::vector<int>& run = watch.run[side];
    if (passed >= watch.rule.area) {
      watch.beyond[side] = beyond;
      if (!run.empty() && time - run.back() >= 5000) run.clear();
      run.push_back(time);
      if (run.back() - run.front() >= watch.rule.milliseconds) switch_to(watch, side, true);
    }
    if (measured == 0 || passed + lost >= watch.rule.area) return false;
    run.clear();
    watch.beyond[side].clear();
    return true;
  }

  void switch_to(Watch& watch, int side, bool active) {
    if (watch.active[side] == active) return;
    watch.active[side] = active;
    const auto [hot, cold] = watch.active;
    alarms.push_back(cat(watch.rule.name, hot && cold ? " hot+cold"
                                          : hot       ? " hot"
                                          : cold      ? " cold"
                                                      : " off"));
  }

  std::vector<Watch> watches_;
};

class RandomLife {
 public:
  explicit RandomLife(unsigned seed) : random_(seed) {}

  void step() {
    const int dice = below(100);
    if (dice < 3) return change_rules();
    if (dice < 4) return change_dead_pixels();
    if (dice < 6) return ffc();
    if (dice < 8) return repeats();
    if (dice < 10) return skip(below(2) == 0 ? 1 + below(20) : 75 + below(200));
    if (dice < 11) return seek();
    if (dice < 12) return restart();
    for (int changes = below(4) == 0 ? 1 + below(3) : 0; changes > 0; --changes) {
      constexpr std::array<uint16_t, 10> kWords{0,          tenths(-5), tenths(3),  tenths(6),  tenths(20),
                                                tenths(20), tenths(20), tenths(78), tenths(81), UINT16_MAX};
      words_.at(below(kWidth * kHeight)) = kWords.at(below(kWords.size()));
    }
    if (below(40) == 0) std::ranges::fill(words_, tenths(20));
    scene();
  }

  PaletteBench bench{"", kWidth, kHeight};
  Model model;

 private:
  int below(size_t limit) { return static_cast<int>(random_() % limit); }

  /// Settings take effect with a frame.
  void show(const std::vector<uint16_t>& words, const PaletteBench::Marks& marks = {}) {
    now_ += kPeriod;
    elapsed_ += kPeriod;
    model.set_rules(rules_);
    bench.show(words, now_, marks);
  }

  void scene() {
    show(words_);
    model.frame(words_, dead_, elapsed_);
  }

  void change_rules() {
    std::vector<Rule> next;
    for (const char* name : {"a", "b", "c"}) {
      const Point corner{below(3), below(2)};
      const auto maybe = [&](int limit) { return below(4) > 0 ? std::optional(limit) : std::nullopt; };
      Rule rule{name,
                {corner.x, corner.y, 2 + below(3), 2 + below(2)},
                {maybe(77 + 3 * below(2)), maybe(5 * below(2))},
                below(5),
                below(3) * below(15) * kPeriod,
                1 + below(2) * below(3)};
      if (const auto old = std::ranges::find(rules_, name, &Rule::name);
          old != rules_.end() && below(2) == 0) {
        rule.rect = old->rect;
        rule.area = old->area;
        rule.limits.at(0) = old->limits[0];
      }
      if (below(5) > 0) next.push_back(rule);
    }
    rules_ = next;
    std::string text;
    for (const Rule& rule : rules_) text += rule.text();
    bench.set("p", "regions", text);
    bench.set("p", "post-messages", below(4) == 0 ? "true" : "false");
    scene();
  }

  void change_dead_pixels() {
    dead_ = {{below(kWidth), below(kHeight)}, {below(kWidth), below(kHeight)}};
    bench.set("p", "dead-pixels", cat(dead_[0].x, ",", dead_[0].y, ";", dead_[1].x, ",", dead_[1].y));
  }

  /// Frames that would raise every alarm, if they were measured.
  void ffc() {
    std::vector<uint16_t> wild(words_.size(), tenths(500));
    for (size_t i = 0; i < wild.size(); i += 2) wild[i] = tenths(-30);
    const int frames = below(8) == 0 ? 130 : 1 + below(30);
    const PaletteBench::Marks kinds[] = {
        {.shutter_closed = true}, {.flags = GST_BUFFER_FLAG_CORRUPTED}, {.flags = GST_BUFFER_FLAG_GAP}};
    const PaletteBench::Marks marks = kinds[below(3)];
    for (int i = 0; i < frames; ++i) show(wild, marks);
    scene();
  }

  void repeats() {
    scene();
    // They would be new pictures if most pixels were saturated.
    if (std::ranges::count(words_, UINT16_MAX) > kWidth * kHeight / 4) return;
    for (int frames = 1 + below(15); frames > 0; --frames) show(words_, {.repeated = true});
  }

  void skip(int frames) {
    scene();
    now_ += frames * kPeriod;
    elapsed_ += frames * kPeriod;
    scene();
  }

  void seek() {
    // Also to where it is, or just ahead.
    now_ = below(2) == 0 ? now_ + below(3) * kPeriod : below(1000) * kPeriod;
    bench.seek(now_);
    model.forget();
  }

  void restart() {
    if (below(2) == 0) {
      bench.send(gst_event_new_eos());
      bench.seek(0);
    } else {
      gst_element_set_state(bench.get(), GST_STATE_READY);
      bench.start(kWidth, kHeight);
    }
    now_ = 0;
    model.end();
  }

  std::mt19937 random_;
  int now_ = 0;
  int elapsed_ = 0;
  std::vector<uint16_t> words_ = std::vector<uint16_t>(size_t{kWidth} * kHeight, tenths(20));
  std::vector<Rule> rules_;
  std::vector<Point> dead_;
};

TEST(AlarmModel, RandomScenesLimitsGapsSeeksFfcsAndRestartsGiveTheSameAlarms) {
  size_t total = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    RandomLife life(seed);
    for (int step = 0; step < 1500; ++step) {
      life.step();
      ASSERT_EQ(life.bench.alarms(), life.model.alarms) << "seed " << seed << ", step " << step;
      total += life.model.alarms.size();
      life.bench.forget();
      life.model.alarms.clear();
    }
    life.bench.stop();
    life.model.end();
    ASSERT_EQ(life.bench.alarms(), life.model.alarms) << "seed " << seed;
  }
  EXPECT_GT(total, 1000);
}

}  // namespace
}  // namespace thermal::test
