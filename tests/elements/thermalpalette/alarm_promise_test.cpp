// SPDX-License-Identifier: LGPL-2.1-or-later
// A fire raises an alarm or the stream says that it is blind, and "safe" never comes while it burns.
#include <bitset>
#include <random>

#include "support/palette_bench.hpp"

namespace thermal::test {
namespace {

constexpr int kSide = 8;
using Pixels = std::bitset<size_t{kSide} * kSide>;

Pixels pixels_of(const Rect& rect) {
  Pixels pixels;
  for (int i = 0; i < rect.width * rect.height; ++i)
    pixels.set((rect.y + i / rect.width) * kSide + rect.x + i % rect.width);
  return pixels;
}

/// A camera with a fire in front of it. Each has its own rate, and its own liking for each fault, so that one
/// fault can go on for a whole stream. Times are in milliseconds.
class UnreliableCamera {
 public:
  UnreliableCamera(PaletteBench& bench, unsigned seed) : bench_(bench), random_(seed) {
    for (unsigned& weight : weights_) weight = below(3) == 0 ? 1 + below(8) : 0;
    bench_.set("p", "regions", "");
    bench_.send(gst_event_new_stream_start(cat("camera", seed).c_str()));
    bench_.seek(0);
    bench_.resize(kSide, kSide);
    send(Kind::New);
    bench_.forget();
    move_region({2, 2, 4, 4});
  }

  void run() {
    while (now_ < duration_ + 12'000 && !testing::Test::HasFailure()) {
      is_burning_ = is_burning_ != (below(is_burning_ ? 25 : 2) == 0);
      for (int frames = 1 + below(3); frames > 0; --frames) send(Kind::New);
      if (std::ranges::max(weights_) > 0) misbehave();
    }
  }

  int deadlines = 0;  ///< How often the promise came due.
  int ends = 0;       ///< How often "safe" was said.

 private:
  enum class Kind { New, Repeat, Shutter, Damaged, Saturated };

  int below(int limit) { return static_cast<int>(random_() % limit); }

  void misbehave() {
    const int length = below(6) == 0 ? below(7000) : below(2500);
    const auto send_for_that_long = [&](Kind kind) {
      for (const int end = now_ + length; now_ <= end;) send(kind);
    };
    switch (std::discrete_distribution<>(weights_.begin(), weights_.end())(random_)) {
      case 0:
        now_ += length;
        return;
      case 1:
        bench_.send(gst_event_new_gap((now_ + period_) * GST_MSECOND, length * GST_MSECOND));
        now_ += length;
        return;
      case 2:
        return send_for_that_long(Kind::Repeat);
      case 3:
        return send_for_that_long(below(2) == 0 ? Kind::Shutter : Kind::Damaged);
      case 4:
        return send_for_that_long(Kind::Saturated);
      case 5:
        missing_ = below(3) == 0 ? Pixels() : pixels_of({0, 2 + below(4), kSide, 1 + below(3)});
        return;
      default:
        // One region in eight may miss the fire.
        return move_region(below(8) == 0 ? Rect{below(6), below(6), 2, 2}
                                         : Rect{below(4), below(4), 4 + below(2), 4 + below(2)});
    }
  }

  void move_region(const Rect& rect) {
    region_ = pixels_of(rect);
    bench_.set("p", "regions",
               cat("r,x=", rect.x, ",y=", rect.y, ",width=", rect.width, ",height=", rect.height,
                   ",above=80,hysteresis=5,duration=", duration_ / 1000.0));
  }

  void send(Kind kind) {
    now_ += period_;
    const bool is_new = kind == Kind::New || kind == Kind::Saturated;
    if (is_new) {
      hot_ = kind == Kind::Saturated ? ~Pixels() : is_burning_ ? pixels_of({3, 3, 2, 2}) : Pixels();
      shown_ = ~missing_;
      for (size_t i = 0; i < words_.size(); ++i) {
        // Neighbouring frames differ in every pixel that is not saturated.
        const int word = kind == Kind::Saturated ? UINT16_MAX : tenths(hot_[i] ? 150 : 20) + pictures_ % 7;
        words_[i] = shown_[i] ? word : 0;
      }
      ++pictures_;
    }
    const bool is_measured = is_new && words_ != last_measured_;
    if (is_new) last_measured_ = words_;
    bench_.show(words_, now_,
                {.shutter_closed = kind == Kind::Shutter,
                 .repeated = kind == Kind::Repeat || (is_new && !is_measured),
                 .flags = kind == Kind::Damaged ? GST_BUFFER_FLAG_CORRUPTED : 0});
    check(is_new);
  }

  void check(bool is_new) {
    for (const std::string& live : bench_.fields("thermal-status", "live")) {
      is_blind_ = live == "false";
      was_blind_ = was_blind_ || is_blind_;
    }
    for (const GstStructure* alarm : bench_.messages("thermal-alarm")) {
      is_on_ = text_of(alarm, "active") == "true";
      if (is_on_ || text_of(alarm, "cause") != "reading") continue;
      ++ends;
      EXPECT_TRUE((seen_hot_ & hot_).none()) << "Safe during a fire, at " << now_ << " ms";
    }
    bench_.forget();

    if (is_new) seen_hot_ = (seen_hot_ & (hot_ | ~shown_)) | (hot_ & shown_ & region_);
    const bool is_within = is_new && (region_ & shown_).any() && (seen_hot_ & region_).none();
    if (since_ && now_ >= *since_ + duration_ + 5000 && !is_within) {
      ++deadlines;
      EXPECT_TRUE(is_on_ || was_blind_) << "Silent from " << *since_ << " to " << now_ << " ms";
    }
    if (is_within) {
      since_.reset();
      seen_hot_.reset();
    } else if (!since_ && is_new && (hot_ & shown_ & region_).any()) {
      since_ = now_;
      was_blind_ = is_blind_;
    }
  }

  PaletteBench& bench_;
  std::mt19937 random_;
  const int period_ = std::array{111, 250, 400, 700, 1300}.at(below(5));
  const int duration_ = below(4) * below(2000);
  std::array<unsigned, 7> weights_{};
  int now_ = 0;
  int pictures_ = 0;
  bool is_burning_ = false;
  Pixels region_;
  Pixels missing_;
  // Of the last new picture:
  Pixels hot_;
  Pixels shown_;
  std::vector<uint16_t> words_ = std::vector<uint16_t>(Pixels().size());
  std::vector<uint16_t> last_measured_;

  Pixels seen_hot_;           ///< They were past the limit, and no frame has shown them cool since.
  std::optional<int> since_;  ///< Every measured frame from this time on was past the limit.
  bool is_on_ = false;
  bool is_blind_ = false;
  bool was_blind_ = false;  ///< At any time since then.
};

TEST(AlarmPromise, HoldsInThousandsOfRandomStreams) {
  const char* text = std::getenv("THERMAL_FIRST_SEED");
  const unsigned first = text != nullptr ? std::stoul(text) : 0;
  PaletteBench bench("agc=none", kSide, kSide, ",temperature-scale=0.1");
  bench.on_arrival([](const std::string& /*sink*/, const Pipeline::Arrival& /*picture*/) {});
  int deadlines = 0;
  int ends = 0;
  for (unsigned seed = first; seed < first + 3000; ++seed) {
    UnreliableCamera camera(bench, seed);
    camera.run();
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
    deadlines += camera.deadlines;
    ends += camera.ends;
  }
  EXPECT_GT(deadlines, 10'000);
  EXPECT_GT(ends, 300);
}

}  // namespace
}  // namespace thermal::test
