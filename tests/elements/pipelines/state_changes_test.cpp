// SPDX-License-Identifier: LGPL-2.1-or-later
// Elements are stopped and started in a running pipeline, also from where they should not be.
#include <atomic>
#include <random>
#include <thread>

#include "support/frames.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string kSmallSim =
    "thermalsrc name=t device=sim timeout=20000 width=64 height=48 framerate=500/1 ";

GstState state_of(GstElement* element) {
  GstState state = GST_STATE_VOID_PENDING;
  gst_element_get_state(element, &state, nullptr, 0);
  return state;
}

/// Keeps GLib's warnings from ending the test, for as long as it lives.
class ToleratedWarnings {
 public:
  ToleratedWarnings()
      : fatal_(g_log_set_always_fatal(G_LOG_LEVEL_ERROR)),
        handler_(g_log_set_default_handler([](const gchar*, GLogLevelFlags, const gchar*, gpointer) {},
                                           nullptr)) {}
  ToleratedWarnings(const ToleratedWarnings&) = delete;
  ToleratedWarnings& operator=(const ToleratedWarnings&) = delete;
  ~ToleratedWarnings() {
    g_log_set_default_handler(handler_, nullptr);
    g_log_set_always_fatal(fatal_);
  }

 private:
  GLogLevelFlags fatal_;
  GLogFunc handler_;
};

struct Restart {
  const char* element;
  const char* property;
  const char* good;
  const char* bad;
  const char* error;
};

void PrintTo(const Restart& restart, std::ostream* to) {
  *to << restart.element << "." << restart.property;
}

class Restarts : public testing::TestWithParam<Restart> {};

TEST_P(Restarts, UnderFlowABadSettingIsAnErrorAndAGoodOneResumes) {
  const auto [name, property, good, bad, error] = GetParam();
  Pipeline pipeline(
      kSmallSim +
      "t.image ! fakesink name=image async=false t.temperature ! thermalctl name=c device=sim model=c256 "
      "command-interval=1 ! thermalpalette name=p overlay=max ! fakesink name=out async=false");
  GstElement* element = pipeline.element(name);
  pipeline.play();
  std::mt19937 random(1);
  for (int round = 0; round < 25; ++round) {
    ASSERT_TRUE(goes_on(pipeline, "out", 1 + random() % 3)) << round;
    EXPECT_THAT(pipeline.errors(), IsEmpty());
    gst_element_set_state(element, round % 2 == 0 ? GST_STATE_NULL : GST_STATE_READY);
    pipeline.set(name, property, bad);
    // Frames keep coming while these starts fail.
    for (unsigned tries = random() % 8; tries > 0; --tries) {
      pipeline.forget();
      ASSERT_EQ(gst_element_set_state(element, GST_STATE_PLAYING), GST_STATE_CHANGE_FAILURE);
      EXPECT_THAT(pipeline.errors(), ElementsAre(HasSubstr(error)));
      std::this_thread::sleep_for(std::chrono::microseconds(random() % 1000));
    }
    pipeline.forget();
    pipeline.set(name, property, good);
    if (element == pipeline.element("t")) {
      gst_element_sync_state_with_parent(element);
    } else {
      start_again(pipeline, "temperature", name);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(EachElement, Restarts,
                         testing::Values(Restart{"p", "palette-file", "", "/nowhere.pal", "Check the path"},
                                         Restart{"p", "regions", "frame,above=1", "frame,above",
                                                 "write it as"},
                                         Restart{"c", "device", "sim", "/nowhere", "/nowhere"},
                                         Restart{"c", "brightness", "7", "9999", "brightness"},
                                         Restart{"t", "device", "sim", "/nowhere", "/nowhere"},
                                         Restart{"t", "calibration-points", "", "1=2", "two or more"}));

TEST(Start, ThatFailsLetsNoEventIntoTheElement) {
  for (const char* description :
       {"thermalctl name=e device=/nowhere model=f640", "thermalpalette name=e palette-file=/nowhere.pal"}) {
    Pipeline pipeline(cat(description, " ! fakesink async=false"));
    const Owned<GstPad> sink = pipeline.pad("e", "sink");
    // The error is posted in the middle of the start, which is when another thread's events did harm.
    int refused = 0;
    pipeline.on_message([&](GstMessage* /*message*/) {
      const Owned<GstCaps> caps(
          gst_caps_from_string("video/x-raw,format=GRAY16_LE,width=8,height=8,framerate=25/1"));
      for (GstEvent* event :
           {gst_event_new_stream_start("a"), gst_event_new_caps(caps.get()), gst_event_new_eos()})
        refused += gst_pad_send_event(sink.get(), event) ? 0 : 1;
    });
    EXPECT_THAT(pipeline.run(), HasSubstr("/nowhere"));
    EXPECT_EQ(refused, 3);
  }
}

/// The pipeline is stopped by the first message that passes the test, and must then be good for another run.
void expect_to_survive_a_stop_at(const std::string& description,
                                 const std::function<bool(GstMessage*)>& test) {
  Pipeline pipeline(description);
  std::atomic<bool> started = false;
  std::atomic<int> matches = 0;
  std::atomic<bool> stopped = false;
  pipeline.on_message([&](GstMessage* message) {
    if (!test(message) || ++matches > 1) return;
    // GStreamer's own tasks deadlock too if they stop a pipeline while another thread is starting it.
    eventually([&] { return started.load(); });
    pipeline.stop();
    stopped = true;
  });
  pipeline.play();
  started = true;
  ASSERT_TRUE(eventually([&] { return stopped.load(); })) << description;
  pipeline.stop();
  EXPECT_EQ(state_of(pipeline.get()), GST_STATE_NULL);
  pipeline.play();
  EXPECT_TRUE(eventually([&] { return matches > 1; })) << description;
  pipeline.stop();
}

TEST(Stop, FromTheHandlerOfALostSignalWorks) {
  for (const char* reconnect : {"true", "false"}) {
    expect_to_survive_a_stop_at(
        cat("thermalsrc timeout=20 source=\"appsrc is-live=true\" reconnect=", reconnect,
            " ! fakesink async=false"),
        [](GstMessage* message) { return gst_message_has_name(message, "thermal-signal"); });
  }
}

TEST(Stop, FromTheHandlerOfAReplyWorks) {
  expect_to_survive_a_stop_at(
      "thermalctl device=sim command-interval=1 brightness=1 appsrc is-live=true ! fakesink async=false",
      [](GstMessage* message) { return gst_message_has_name(message, "thermal-control"); });
}

TEST(Stop, FromNotifyConnectedWorks) {
  Pipeline pipeline(
      "thermalctl name=c device=sim command-interval=1 appsrc is-live=true ! fakesink async=false");
  void (*stop)(GObject*, GParamSpec*, Pipeline*) = [](GObject*, GParamSpec*, Pipeline* own) {
    if (own->property("c", "connected") == "true") own->stop();
  };
  g_signal_connect(pipeline.element("c"), "notify::connected", G_CALLBACK(stop), &pipeline);
  pipeline.play();
  EXPECT_TRUE(eventually([&] { return state_of(pipeline.get()) == GST_STATE_NULL; }));
  // The old worker is let go of on another thread, which holds a reference meanwhile.
  EXPECT_TRUE(
      eventually([own = pipeline.element("c")] { return g_atomic_int_get(&G_OBJECT(own)->ref_count) == 1; }));
}

TEST(Stop, FromAStreamingThreadIsOnlyGStreamersOwnWarning) {
  const ToleratedWarnings warnings;
  for (const char* name : {"thermal-signal", "thermal-measurement"}) {
    expect_to_survive_a_stop_at(
        kSmallSim + "t.temperature ! thermalpalette post-messages=true ! fakesink async=false",
        [&](GstMessage* message) { return gst_message_has_name(message, name); });
  }
}

TEST(Flush, AfterAnErrorLetsTheNextErrorThrough) {
  Pipeline pipeline("thermalsrc name=t source=\"appsrc name=src\" t.temperature ! fakesink async=false");
  const Layout picture_only = layout_of("f384", Format::Bt601);
  pipeline.play();
  for (const size_t errors : {1, 2}) {
    pipeline.push(encode_all(picture_only, random_frames(picture_only, 2)));
    ASSERT_TRUE(eventually([&] { return pipeline.errors().size() == errors; }));
    EXPECT_THAT(pipeline.errors().back(), HasSubstr("carries no temperature"));
    gst_element_send_event(pipeline.element("t"), gst_event_new_flush_start());
    gst_element_send_event(pipeline.element("t"), gst_event_new_flush_stop(TRUE));
  }
}

TEST(Restart, OfTheOnlySinkOfALoopingFileGoesOn) {
  const Layout layout = layout_of("c256");
  const TemporaryFolder folder;
  Pipeline pipeline("thermalsrc name=t loop=true timeout=20000 location=" +
                    folder.write("capture", encode_all(layout, random_frames(layout, 3))) +
                    " t.image ! fakesink name=out async=false sync=true");
  pipeline.play();
  for (int round = 0; round < 3; ++round) {
    ASSERT_TRUE(goes_on(pipeline, "out", 2));
    gst_element_set_state(pipeline.element("out"), GST_STATE_NULL);
    std::this_thread::sleep_for(Milliseconds(50));
    gst_element_sync_state_with_parent(pipeline.element("out"));
  }
  ASSERT_TRUE(goes_on(pipeline, "out", 2));
  EXPECT_LE(pipeline.stat("image-dropped"), 6) << "The file waits while its only sink is stopped.";
  EXPECT_THAT(pipeline.warnings(), testing::Not(Contains(HasSubstr("No frame"))));
}

}  // namespace
}  // namespace thermal::test
