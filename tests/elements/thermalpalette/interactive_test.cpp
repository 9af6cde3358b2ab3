// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/palette_bench.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;

/// A thermalpalette of 64x48 behind which a user points, clicks and types.
class Screen : public PaletteBench {
 public:
  explicit Screen(const std::string& properties) : PaletteBench(properties, 64, 48) { next_picture(); }

  void mouse(const char* event, double x, double y, int button = 0) const {
    navigate(gst_structure_new("application/x-gst-navigation", "event", G_TYPE_STRING, event, "button",
                               G_TYPE_INT, button, "pointer_x", G_TYPE_DOUBLE, x, "pointer_y", G_TYPE_DOUBLE,
                               y, nullptr));
  }
  void drag(Point from, Point to, int button = 1) const {
    mouse("mouse-button-press", from.x, from.y, button);
    mouse("mouse-move", to.x, to.y);
    mouse("mouse-button-release", to.x, to.y, button);
  }
  void click(Point at, int button = 1) const { drag(at, at, button); }
  void type(const char* key) const {
    navigate(gst_structure_new("application/x-gst-navigation", "event", G_TYPE_STRING, "key-press", "key",
                               G_TYPE_STRING, key, nullptr));
  }
  std::string regions() const {
    g_autofree gchar* text = nullptr;
    g_object_get(element("p"), "regions", &text, nullptr);
    return text != nullptr ? text : "";
  }
  /// A wall of 20 C with one pixel at 10,10 that has `celsius`.
  Bytes next_picture(int celsius = 20) {
    std::vector<uint16_t> words(size_t{64} * 48, tenths(20));
    words[64 * 10 + 10] = tenths(celsius);
    show(words, time_ += 40);
    return arrivals("out").back().bytes;
  }

 private:
  void navigate(GstStructure* fields) const {
    gst_pad_send_event(pad("p", "src").get(), gst_event_new_navigation(fields));
  }

  int64_t time_ = 0;
};

TEST(Interactive, PointerEventsGoUpstreamWithTheInputsCoordinates) {
  for (const char* interactive : {"false", "true"}) {
    const Screen screen(cat("magnify=3 interactive=", interactive));
    std::vector<double> place(2);
    const auto keep = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
      auto& own = *static_cast<std::vector<double>*>(data);
      gst_navigation_event_parse_mouse_move_event(gst_pad_probe_info_get_event(info), own.data(), &own[1]);
      return GST_PAD_PROBE_REMOVE;
    };
    gst_pad_add_probe(screen.pad("p", "sink").get(), GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, keep, &place,
                      nullptr);
    screen.mouse("mouse-move", 645, 390);
    EXPECT_THAT(place, ElementsAre(215, 130));
  }
}

TEST(Interactive, IsOffByDefault) {
  const Screen screen("");
  screen.click({5, 5});
  screen.type("r");
  EXPECT_EQ(screen.regions() + screen.property("p", "hold"), "false");
}

TEST(Interactive, ClicksAndDragsEditRegionsAndKeepWhatTheUserWrote) {
  const std::string own = R"(frame,above=150;"a;b", x=040,y=0,width=20,height=40,above=80.50,duration=2)";
  Screen screen("interactive=true magnify=4");
  g_object_set(screen.element("p"), "regions", own.c_str(), nullptr);
  int notifications = 0;
  g_signal_connect_swapped(screen.element("p"), "notify::regions", G_CALLBACK(+[](int* count) { ++*count; }),
                           &notifications);

  // A hand that shakes by a pixel still clicks. A drag may go up and to the left, and out of the picture.
  screen.drag({41, 41}, {42, 42});
  screen.drag({100, 80}, {-30, 22});
  screen.click({200, 100});
  EXPECT_EQ(screen.regions(), own + ";spot1,x=10,y=10;box1,x=0,y=5,width=26,height=16;spot2,x=50,y=25");
  // The spot lies in the box, and goes first.
  screen.click({45, 38}, 3);
  screen.click({45, 38}, 3);
  screen.click({4, 180}, 3);
  screen.click({300, 10});
  EXPECT_EQ(screen.regions(), own + ";spot2,x=50,y=25");
  EXPECT_EQ(notifications, 5);
  EXPECT_THAT(screen.warnings(), ElementsAre());
}

TEST(Interactive, ASpotIsMeasuredAndAnAlarmOutlastsAnEdit) {
  Screen screen("interactive=true post-messages=true interval=0 regions=frame,above=80");
  screen.next_picture(90);
  screen.click({10, 10});
  screen.next_picture(91);
  EXPECT_EQ(screen.fields("thermal-measurement", "region").back(), "spot1");
  EXPECT_NEAR(number_of(screen.messages("thermal-measurement").back(), "max"), 91.05, 1e-6);
  EXPECT_THAT(screen.alarms(), ElementsAre("frame hot"));
}

TEST(Interactive, ThePointerShowsWhatItsPixelReads) {
  // Both temperatures have the hottest colour, so only a label can tell them apart.
  Screen screen("interactive=true magnify=4 agc=manual range-min=0 range-max=30");
  EXPECT_EQ(screen.next_picture(50), screen.next_picture(60));
  screen.mouse("mouse-move", 46, 42);
  EXPECT_EQ(screen.next_picture(50), screen.next_picture(60));
  screen.mouse("mouse-move", 42, 42);
  EXPECT_NE(screen.next_picture(50), screen.next_picture(60));
}

TEST(Interactive, KeysChangeThePaletteHoldTheRangeAndShowHelp) {
  Screen screen("interactive=true magnify=4 palette=white-hot");
  const Bytes plain = screen.next_picture();
  screen.type("h");
  EXPECT_NE(screen.next_picture(), plain);
  screen.type("h");
  EXPECT_EQ(screen.next_picture(), plain);
  screen.type("p");
  EXPECT_EQ(screen.property("p", "palette"), "black-hot");
  screen.type("o");
  screen.type("o");
  EXPECT_EQ(screen.property("p", "palette"), "turbo");
  screen.type("r");
  EXPECT_EQ(screen.property("p", "hold"), "true");
}

TEST(Caption, IsDrawnAsPlainText) {
  Screen screen("magnify=4");
  const auto with = [&](const char* caption) {
    g_object_set(screen.element("p"), "caption", caption, nullptr);
    return screen.next_picture();
  };
  EXPECT_NE(with("a"), with(nullptr));
  EXPECT_NE(with("<span>a</span>"), with("a"));
  EXPECT_NE(with("a\n\xFF%s"), with("a"));
}

}  // namespace
}  // namespace thermal::test
