// SPDX-License-Identifier: LGPL-2.1-or-later
// The walk on receivers whose drivers could only be read. Those that can be run are in tests/boards.
#include <gmock/gmock.h>
#include <linux/media-bus-format.h>

#include "capture/graph/bus_codes.hpp"
#include "capture/graph/path_setup.hpp"
#include "capture/pixel_formats.hpp"
#include "support/data.hpp"
#include "support/fake_graph.hpp"

namespace thermal::test {
namespace {

using namespace media;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using enum FakeGraph::State;

constexpr PadFormat kC256{MEDIA_BUS_FMT_SRGGB8_1X8, 1024, 192};

PadFormat connect(Graph& graph, size_t node, const PathSetup::Terms& terms = {}) {
  return PathSetup(graph, paths_to(graph, node).at(0), terms).connect();
}

/// The Raspberry Pi 5's receiver, with its links as libcamera leaves them.
class Rp1Cfe : public testing::Test {
 protected:
  Rp1Cfe() {
    graph.only_widens = {csi2};
    graph.link({source, 0}, {csi2, 0}, kFixed);
    graph.link({source, 1}, {csi2, 1}, kFixed);
    graph.link({csi2, 4}, {ch0, 0}, kOff);
    graph.link({csi2, 4}, {front_end, 0}, kOn);
    graph.link({csi2, 5}, {embedded, 0}, kOn);
    graph.link({csi2, 6}, {ch2, 0}, kOff);
    graph.link({csi2, 6}, {front_end, 0}, kOff);
    graph.link({front_end, 2}, {image, 0}, kOn);
    graph.link({config, 0}, {front_end, 1}, kOn);
  }

  FakeGraph graph;
  size_t csi2 = graph.add("csi2", {{4}, {5}, {6}, {7}}, 4);
  size_t front_end = graph.add("pisp-fe", {{2, 3}, {}}, 3);
  size_t source = graph.add_source("thermal-source cam", kC256, 2);
  size_t image = graph.add_node("fe_image0");
  size_t ch0 = graph.add_node("ch0");
  size_t embedded = graph.add_node("embedded");
  size_t ch2 = graph.add_node("ch2");
  size_t config = graph.add_node("fe_config", false);
};

TEST_F(Rp1Cfe, TheRawChannelIsChosenAndNotTheFrontEnd) {
  EXPECT_EQ(text_of(graph, all_paths(graph).at(0)), "'thermal-source cam' -> 'csi2' -> 'ch0'");
  EXPECT_THAT(paths_to(graph, ch2), IsEmpty());
  EXPECT_THAT(graph.changes, IsEmpty());
}

TEST_F(Rp1Cfe, EveryNodeThatItWouldWaitForIsUnlinked) {
  EXPECT_EQ(connect(graph, ch0).text(), "SRGGB8_1X8 1024x192");
  EXPECT_THAT(graph.changes,
              ElementsAre("disable 'csi2':4 -> 'pisp-fe':0", "disable 'csi2':5 -> 'embedded':0",
                          "disable 'pisp-fe':2 -> 'fe_image0':0", "disable 'fe_config':0 -> 'pisp-fe':1",
                          "enable 'csi2':4 -> 'ch0':0", "set 'csi2':0"));
  graph.changes.clear();
  connect(graph, ch0);
  EXPECT_THAT(graph.changes, IsEmpty());
}

TEST_F(Rp1Cfe, AnotherProgramsStreamIsLeftAlone) {
  graph.streaming = {"fe_image0"};
  EXPECT_THAT(error_of([&] { connect(graph, ch0); }),
              AllOf(HasSubstr("'csi2':4 -> 'pisp-fe':0"), HasSubstr("/dev/fe_image0")));
  EXPECT_THAT(graph.changes, IsEmpty());
}

TEST_F(Rp1Cfe, WithoutLeaveToChangeTheLinkAtFaultIsNamed) {
  EXPECT_THAT(error_of([&] { connect(graph, ch0, {.may_change = false}); }),
              HasSubstr("The link 'csi2':4 -> 'ch0':0 is disabled"));
  EXPECT_THAT(graph.changes, IsEmpty());
}

TEST_F(Rp1Cfe, AScalerOrCropThatStaysIsRefused) {
  graph.stubborn = {csi2};
  EXPECT_THAT(error_of([&] { connect(graph, ch0); }),
              HasSubstr("'csi2' turns SRGGB8_1X8 1024x192 into bus code 0x3007 640x480"));
  graph.fixed_crop = {{csi2, 0}, {8, 0, 1016, 192}};
  EXPECT_THAT(error_of([&] { connect(graph, ch0); }), HasSubstr("'csi2':0 crops 1024x192 to 1016x192"));
}

TEST_F(Rp1Cfe, ARemapTo16BitsStaysOnlyForAUserWhoShiftsItBack) {
  PadFormat counts{MEDIA_BUS_FMT_Y14_1X14, 256, 192};
  PadFormat widened{FakeGraph::kY16, 256, 192};
  graph.set_format({source, 0}, Which::Active, counts);
  graph.set_format({csi2, 0}, Which::Active, counts);
  graph.set_format({csi2, 4}, Which::Active, widened);
  EXPECT_EQ(connect(graph, ch0, {.may_widen = true}).text(), "Y16_1X16 256x192");
  EXPECT_EQ(connect(graph, ch0).text(), "Y14_1X14 256x192");
}

TEST_F(Rp1Cfe, APadLeftAt16BitsIsResetThroughItsSink) {
  connect(graph, ch0);
  PadFormat widened{MEDIA_BUS_FMT_SRGGB16_1X16, 1024, 192};
  graph.set_format({csi2, 4}, Which::Active, widened);
  graph.changes.clear();

  EXPECT_THAT(error_of([&] { connect(graph, ch0, {.may_change = false}); }),
              HasSubstr("'csi2' turns SRGGB8_1X8 1024x192 into SRGGB16_1X16 1024x192"));
  EXPECT_THAT(graph.changes, IsEmpty());

  EXPECT_EQ(connect(graph, ch0).text(), "SRGGB8_1X8 1024x192");
  EXPECT_EQ(graph.format({csi2, 4}, Which::Active)->text(), "SRGGB8_1X8 1024x192");
  EXPECT_THAT(graph.changes, ElementsAre("set 'csi2':4", "set 'csi2':0"));
}

TEST(Rkcif, ItsOwnChoiceAmongManyLinksIsKept) {
  FakeGraph graph;
  const std::array nodes{graph.add_node("id0"), graph.add_node("id1"), graph.add_node("scale")};
  const size_t host = graph.add("mipi-csi2", {{1, 2, 3}}, 3);
  const size_t phy = graph.add("dphy", {{1}}, 1);
  graph.link({graph.add_source("thermal-source 3-0010", kC256), 0}, {phy, 0}, kOn);
  graph.link({phy, 1}, {host, 0}, kOn);
  for (uint32_t pad = 1; pad <= 3; ++pad) {
    for (uint32_t node = 0; node < 3; ++node)
      graph.link({host, pad}, {nodes.at(node), 0}, pad == node + 1 ? kOn : kOff);
  }
  EXPECT_EQ(graph.text(all_paths(graph).at(0).back()), "'mipi-csi2':1 -> 'id0':0");
  EXPECT_EQ(graph.text(paths_to(graph, nodes[1]).at(0).back()), "'mipi-csi2':2 -> 'id1':0");
  connect(graph, nodes[0], {.cuts_idle_branches = false});
  EXPECT_THAT(graph.changes, ElementsAre("set 'dphy':0", "set 'mipi-csi2':0"));
}

TEST(Graph, ASwitchIsTurnedToTheThermalSourceUnlessItStreams) {
  FakeGraph graph;
  const size_t mux = graph.add("mux", {{}, {}}, 1, MEDIA_ENT_F_VID_MUX);
  const size_t node = graph.add_node("capture");
  const size_t other = graph.add_node("preview");
  graph.link({graph.add_source("imx219", kC256), 0}, {mux, 0}, kOn);
  graph.link({graph.add_source("thermal-source cam", kC256), 0}, {mux, 1}, kOff);
  graph.link({mux, 2}, {node, 0}, kFixed);
  graph.link({mux, 2}, {other, 0}, kFixed);
  graph.streaming = {"preview"};
  EXPECT_THAT(error_of([&] { connect(graph, node); }), HasSubstr("another program"));
  graph.streaming = {};
  connect(graph, node);
  EXPECT_THAT(graph.changes,
              ElementsAre("disable 'imx219':0 -> 'mux':0", "enable 'thermal-source cam':0 -> 'mux':1",
                          "set 'mux':1", "set 'mux':2"));
}

TEST(Graph, ASecondCameraOnTheSameCrossbarStreamsOn) {
  FakeGraph graph;
  const size_t crossbar = graph.add("crossbar", {{2}, {3}}, 2, MEDIA_ENT_F_VID_MUX);
  const std::array nodes{graph.add_node("isi0"), graph.add_node("isi1")};
  graph.link({graph.add_source("imx219", kC256), 0}, {crossbar, 0}, kOn);
  graph.link({graph.add_source("thermal-source cam", kC256), 0}, {crossbar, 1}, kOff);
  graph.link({crossbar, 2}, {nodes[0], 0}, kOn);
  graph.link({crossbar, 3}, {nodes[1], 0}, kOn);
  graph.streaming = {"isi0"};
  EXPECT_EQ(text_of(graph, paths_to(graph, nodes[0]).at(0)), "'imx219' -> 'crossbar' -> 'isi0'");
  connect(graph, nodes[1]);
  EXPECT_THAT(graph.changes,
              ElementsAre("enable 'thermal-source cam':0 -> 'crossbar':1", "set 'crossbar':1"));
}

TEST(BusCodes, GoOnlyWithFourccsOfTheirOwnWidth) {
  const std::map<BusCode::Samples, int> bits{{BusCode::Samples::Raw8, 8},   {BusCode::Samples::Raw10, 10},
                                             {BusCode::Samples::Raw12, 12}, {BusCode::Samples::Raw14, 14},
                                             {BusCode::Samples::Raw16, 16}, {BusCode::Samples::Yuv, 16}};
  for (uint32_t number = 0; number <= UINT16_MAX; ++number) {
    const BusCode* code = find_bus_code(number);
    if (code == nullptr) continue;
    for (const char* name : code->fourccs) {
      if (name == nullptr) continue;
      EXPECT_EQ(v4l2::find_pixel_format(v4l2::fourcc_named(name))->bits, bits.at(code->samples))
          << code->name;
    }
  }
}

}  // namespace
}  // namespace thermal::test
