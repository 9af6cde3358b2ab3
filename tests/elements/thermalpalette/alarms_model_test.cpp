// SPDX-License-Identifier: LGPL-2.1-or-later
// thermalpalette's alarms against a naive model of the rules in docs/measure.md and at RegionMonitor, under
// random events.
#include <algorithm>
#include <numeric>
#include <random>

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
        if (same->rule.limits[side] == old.rule.limits[side] && same->rule.rect == old.rule.rect &&
            same->rule.area == old.rule.area) {
          same->run[side] = old.run[side];
        }
      }
    }
    watches_ = next;
  }

  /// `seen` is the time for which the scene has been seen since the frame before.
  void frame(const std::vector<uint16_t>& words, const std::vector<Point>& dead, int seen) {
    for (Watch& watch : watches_) {
      const std::vector<double> celsius = pixels(watch.rule.rect, words, dead);
      if (celsius.empty()) continue;
      for (const int side : {0, 1}) {
        const int margin = watch.active[side] ? watch.rule.hysteresis : 0;
        const auto limit = watch.rule.limits[side];
        const auto beyond = [&](double t) { return side == 0 ? t > *limit - margin : t < *limit + margin; };
        if (limit && std::ranges::count_if(celsius, beyond) >= watch.rule.area) {
          watch.run[side].push_back(seen);
        } else {
          watch.run[side].clear();
        }
      }
      for (const int side : {0, 1}) {
        const std::vector<int>& run = watch.run[side];
        if (!run.empty() && std::accumulate(run.begin() + 1, run.end(), 0) >= watch.rule.milliseconds) {
          switch_to(watch, side, true);
        }
      }
      for (const int side : {0, 1}) {
        if (watch.run[side].empty()) switch_to(watch, side, false);
      }
    }
  }

  void forget() {
    for (Watch& watch : watches_) watch.run = {};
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
  };

  static std::vector<double> pixels(const Rect& rect, const std::vector<uint16_t>& words,
                                    const std::vector<Point>& dead) {
    std::vector<double> celsius;
    for (int i = 0; i < rect.width * rect.height; ++i) {
      const Point at{rect.x + i % rect.width, rect.y + i / rect.width};
      const uint16_t word = words.at(at.y * kWidth + at.x);
      if (word != 0 && std::ranges::count(dead, at) == 0) celsius.push_back(word / 10.0 - 273.15);
    }
    return celsius;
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
    model.set_rules(rules_);
    bench.show(words, now_, marks);
  }

  void scene(int also_seen = 0) {
    show(words_);
    model.frame(words_, dead_, kPeriod + also_seen);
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
    if (frames * kPeriod > 5000) model.forget();
    scene();
  }

  /// A few are a low rate, and count as seen. More are a freeze.
  void repeats() {
    scene();
    const int frames = 1 + below(15);
    for (int i = 0; i < frames; ++i) {
      show(words_, {.repeated = true});
      model.frame(words_, dead_, 0);
    }
    scene(frames * kPeriod <= 250 ? frames * kPeriod : 0);
  }

  void skip(int frames) {
    scene();
    now_ += frames * kPeriod;
    const bool is_gap = (frames + 1) * kPeriod > 1000;
    if (is_gap) model.forget();
    scene(is_gap ? 0 : frames * kPeriod);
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
