// SPDX-License-Identifier: LGPL-2.1-or-later
// Consumers of a live pad, in simulated time.
#include "thermalsrc/output/delay_limiter.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace thermal::test {
namespace {

struct Outcome {
  int lost = 0;
  int oldest = 0;  ///< Milliseconds from a frame's capture until the consumer has finished with it.
};

/// A minute of 25 frames a second. `done` gives the time at which the consumer is through with the frame that
/// was captured at `frame`, if it gets it at `now`.
Outcome consume(const std::function<int(int frame, int now)>& done) {
  constexpr int kFrameTime = 40;
  DelayLimiter pace;
  Outcome outcome;
  for (int frame = 0, now = 0; frame < 60'000; frame += kFrameTime) {
    now = std::max(now, frame);
    const auto allowed = pace.oldest_allowed(Milliseconds(now - frame), Clock::time_point(Milliseconds(now)));
    for (; Milliseconds(now - frame) > allowed && frame + kFrameTime <= now; frame += kFrameTime)
      ++outcome.lost;
    now = std::max(now, done(frame, now));
    outcome.oldest = std::max(outcome.oldest, now - frame);
  }
  return outcome;
}

TEST(DelayLimiter, ASlowConsumerGetsFreshFrames) {
  for (int each = 45; each <= 950; each += 5) {
    const Outcome outcome = consume([&](int /*frame*/, int now) { return now + each; });
    EXPECT_GT(outcome.lost, 0) << each;
    EXPECT_LT(outcome.oldest, 2000) << each;
  }
}

TEST(DelayLimiter, ASlowConsumerWithQuickMomentsDoesNotBuildUpADelay) {
  int count = 0;
  EXPECT_LT(consume([&](int /*frame*/, int now) { return now + (++count % 4 == 0 ? 400 : 2); }).oldest, 2000);
}

TEST(DelayLimiter, AMuxerBehindAnEncoderLosesNothing) {
  for (const int ahead : {120, 400, 2500, 9000}) {
    // Groups of four frames come out together, as with B-frames.
    const auto muxer = [&](int frame, int /*now*/) { return frame / 160 * 160 + 120 + ahead; };
    EXPECT_EQ(consume(muxer).lost, 0) << ahead;
    // Its elements may take a while to start.
    EXPECT_EQ(consume([&](int frame, int now) { return frame == 0 ? 400 : muxer(frame, now); }).lost, 0)
        << ahead;
  }
}

TEST(DelayLimiter, ADiskThatPausesNowAndThenLosesNothing) {
  EXPECT_EQ(consume([](int frame, int now) {
              return std::max(frame + 2500, now + (frame % 8000 == 7000 ? 3000 : 5));
            }).lost,
            0);
}

TEST(DelayLimiter, AMuxerThatFellBehindOnceRecovers) {
  int late_losses = 0;
  int last = 0;
  consume([&](int frame, int now) {
    late_losses += frame > 30'000 && frame != last + 40 ? 1 : 0;
    last = frame;
    return std::max(frame + 2500, now + (now > 10'000 && now < 15'000 ? 150 : 5));
  });
  EXPECT_EQ(late_losses, 0);
}

}  // namespace
}  // namespace thermal::test
