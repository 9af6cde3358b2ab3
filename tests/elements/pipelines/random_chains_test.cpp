// SPDX-License-Identifier: LGPL-2.1-or-later
// A fire with FFCs and a lost camera, played in real time through random chains of stock elements.
#include <list>
#include <set>
#include <thread>

#include "common/control_link.hpp"
#include "support/small_camera.hpp"

namespace thermal::test {
namespace {

constexpr int kRate = 27;
constexpr double kAlarmDuration = 1;
constexpr double kFfc = 0.6;
constexpr double kEnd = 15;

/// One camera, its chain, and its thermalpalette.
class Chain {
 public:
  explicit Chain(unsigned seed) : random_(seed), repeats_(pick(2) == 0 ? 1 : 3) {
    for (unsigned links = 1 + pick(4); links > 0; --links) add_link(seed, links);
    // The calibration does not survive every chain.
    pipeline_.emplace(cat("thermalsrc name=t source=\"appsrc name=src is-live=true\" framerate=", kRate, "/1",
                          kSmallCamera, "timeout=", pick(3) == 0 ? 0 : 1000, " t.temperature", text_,
                          " ! thermalpalette temperature-scale=0.01 regions=frame,above=80,duration=",
                          kAlarmDuration, " ! fakesink async=false", others_));
    if (GstElement* source = pipeline_->element("proxysrc"))
      g_object_set(source, "proxysink", pipeline_->element("proxysink"), nullptr);
    pipeline_->on_message([this](GstMessage* message) {
      const GstStructure* fields = gst_message_get_structure(message);
      const std::scoped_lock lock(mutex_);
      if (gst_message_has_name(message, "thermal-alarm"))
        alarms_.emplace_back(now_, text_of(fields, "active") + " " + text_of(fields, "cause"));
      if (gst_message_has_name(message, "thermal-status"))
        statuses_.emplace_back(now_, text_of(fields, "live"));
    });
    pipeline_->play();
  }

  void send(unsigned frame) {
    const double time = static_cast<double>(frame) / kRate;
    {
      const std::scoped_lock lock(mutex_);
      now_ = time;
    }
    if (time >= lost_at_ && time < back_at_) return;
    const bool in_ffc =
        std::ranges::any_of(ffcs_, [&](double start) { return time >= start && time < start + kFfc; });
    // One kind of module freezes its picture. The other shows its cool shutter, and thermalctl announces
    // that.
    if (in_ffc && repeats_ == 1) {
      gst_pad_send_event(pipeline_->pad("t", "temperature").get(),
                         new_control_event({Clock::now() + Milliseconds(2000)}));
      announced_ = true;
      words_ = room_with_spot(20, frame);
    } else if (!in_ffc) {
      if (std::exchange(announced_, false))
        gst_pad_send_event(pipeline_->pad("t", "temperature").get(), new_control_event({Clock::now()}));
      words_ = room_with_spot(time >= fire_at_ && time < out_at_ ? 150 : 30, frame / repeats_);
    }
    pipeline_->push(bytes_of(words_));
  }

  void check() {
    SCOPED_TRACE(text_);
    EXPECT_THAT(pipeline_->errors(), testing::IsEmpty());
    pipeline_->stop();
    // For the slowest rate, for elements that hold a frame back, and for a busy machine.
    constexpr double kSlack = 1.2;
    ASSERT_EQ(alarms_.size(), 2);
    EXPECT_EQ(alarms_[0].second + ", " + alarms_[1].second, "true reading, false reading");
    EXPECT_GE(alarms_[0].first, fire_at_ + kAlarmDuration - 0.3);
    EXPECT_LE(alarms_[0].first, fire_at_ + kAlarmDuration + kFfc + kSlack);
    EXPECT_GE(alarms_[1].first, out_at_) << "Safe was said while the fire burnt.";
    ASSERT_EQ(statuses_.size(), 2);
    EXPECT_EQ(statuses_.front().second + ", " + statuses_.back().second, "false, true");
    EXPECT_NEAR(statuses_[0].first, lost_at_ + 5, kSlack);
    EXPECT_GE(statuses_[1].first, back_at_);
    EXPECT_LE(statuses_.back().first, back_at_ + kSlack);
  }

 private:
  unsigned pick(unsigned count) { return random_() % count; }
  double between(double low, double high) { return low + (high - low) * pick(1000) / 1000; }

  void add_link(unsigned seed, unsigned number) {
    const unsigned kind = pick(8);
    const bool is_first = kinds_.insert(kind).second;
    if (kind <= 1) {
      rate_ = kind == 0 ? 30 + 15 * pick(3) : 5 + 2 * pick(3);
      text_ += cat(" ! videorate ! video/x-raw,framerate=", rate_, "/1");
    } else if (kind == 2) {
      text_ += " ! queue leaky=downstream max-size-buffers=1 ! identity sleep-time=70000";
    } else if (kind == 3) {
      text_ += cat(" ! input-selector name=selector", number, " sync-streams=false");
      // It needs a second input to choose from, and takes the one that is linked first.
      others_ += cat(" appsrc is-live=true format=time ! selector", number, ".");
    } else if (kind == 4 && is_first) {
      text_ += cat(" ! intervideosink sync=false async=false channel=c", seed, " intervideosrc channel=c",
                   seed, " ! video/x-raw,format=GRAY16_LE,width=32,height=24,framerate=", rate_, "/1");
    } else if (kind == 5 && is_first) {
      text_ += " ! proxysink name=proxysink proxysrc name=proxysrc";
    } else if (kind == 6 && is_first) {
      text_ += " ! avenc_ffv1 ! matroskamux streamable=true ! matroskademux ! avdec_ffv1";
    } else {
      text_ += " ! gdppay ! gdpdepay";
    }
  }

  std::mt19937 random_;
  const unsigned repeats_;
  const double fire_at_ = between(0.7, 1.2);
  const double lost_at_ = between(4, 4.3);
  const double back_at_ = between(10.7, 11);
  const double out_at_ = between(13, 13.3);
  const std::array<double, 2> ffcs_{between(1.3, 3), between(12, 12.3)};
  unsigned rate_ = kRate;
  std::set<unsigned> kinds_;
  std::string text_;
  std::string others_;
  std::vector<uint16_t> words_;
  bool announced_ = false;

  std::mutex mutex_;
  double now_ = 0;
  std::vector<std::pair<double, std::string>> alarms_;
  std::vector<std::pair<double, std::string>> statuses_;
  std::optional<Pipeline> pipeline_;
};

TEST(Soak, AFireIsToldThroughAnyChainAndSoIsEachBlindStretch) {
  const char* first = std::getenv("THERMAL_FIRST_SEED");
  std::list<Chain> chains;
  for (unsigned seed = 0; seed < 24; ++seed)
    chains.emplace_back(seed + (first != nullptr ? std::stoul(first) : 0));
  auto due = Clock::now();
  for (unsigned frame = 0; frame < kEnd * kRate; ++frame) {
    for (Chain& chain : chains) chain.send(frame);
    std::this_thread::sleep_until(due += Nanoseconds(std::chrono::seconds(1)) / kRate);
  }
  for (Chain& chain : chains) chain.check();
}

}  // namespace
}  // namespace thermal::test
