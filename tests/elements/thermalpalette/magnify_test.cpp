// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

const std::string kColoured = "thermalsrc name=t device=sim t.temperature ! thermalpalette name=p ";

TEST(Magnify, ReadingsStayTheSensorsAndRegionsOfInterestGrow) {
  Pipeline pipeline(cat(video_source("GRAY16_LE", 4, 2, kTenthKelvin),
                        " ! thermalpalette magnify=3 sharpness=1 post-messages=true "
                        "regions=hot,x=2,y=1,width=2,height=1,above=50 "
                        "isotherms=hot,min=50,color=0xff0000ff palette=white-hot ! video/x-raw,format=RGBx ! "
                        "fakesink name=out"));
  pipeline.play();
  const Bytes frame = bytes_of({2900, 2901, 2902, 2903, 2904, 2905, 2906, 3731});
  GstBuffer* buffer = gst_buffer_new_memdup(frame.data(), frame.size());
  gst_buffer_add_video_region_of_interest_meta(buffer, "face", 1, 0, 1, 2);
  pipeline.push(buffer);
  ASSERT_EQ(pipeline.run(), "EOS");
  const Pipeline::Arrival out = pipeline.arrivals("out").at(0);
  EXPECT_THAT(out.caps, AllOf(HasSubstr("width=(int)12"), HasSubstr("height=(int)6")));
  EXPECT_THAT(out.regions,
              testing::UnorderedElementsAre(Pair("face", Rect{3, 0, 3, 6}), Pair("hot", Rect{6, 3, 6, 3})));
  EXPECT_THAT(pipeline.fields("thermal-measurement", "max-x"), ElementsAre("3", "3"));
  EXPECT_NEAR(number_of(pipeline.messages("thermal-measurement").at(0), "max"), 99.95, 1e-6);
  for (size_t i = 0; i < 72; ++i) {
    EXPECT_EQ(out.bytes.at(4 * i) != out.bytes.at(4 * i + 2), i % 12 >= 9 && i / 12 >= 3) << i;
  }
}

TEST(Magnify, ChangesWhilePlaying) {
  Pipeline pipeline(kColoured + "overlay=scale+max ! video/x-raw,format=NV12 ! fakesink name=out");
  pipeline.play();
  for (const size_t factor : {1, 3, 2, 1}) {
    pipeline.set("p", "magnify", cat(factor));
    EXPECT_TRUE(
        eventually([&] { return pipeline.fresh("out").bytes.size() == 256 * factor * 288 * factor; }));
  }
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST(Magnify, AChangeThatDownstreamDoesNotTakeIsOneWarning) {
  Pipeline pipeline(kColoured + "magnify=2 ! video/x-raw,width=512 ! fakesink name=out");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("out", 1));
  pipeline.set("p", "magnify", "3");
  ASSERT_TRUE(pipeline.await("out", pipeline.count("out") + 5));
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("768x576")));
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST(Magnify, AnotherSizeInTheCapsNamesTheCures) {
  EXPECT_THAT(Pipeline(kColoured + "! video/x-raw,width=640,height=480 ! fakesink").run(),
              AllOf(HasSubstr("Set magnify"), HasSubstr("videoscale")));
  EXPECT_EQ(Pipeline("videotestsrc num-buffers=1 ! thermalpalette magnify=4 ! "
                     "video/x-raw,width={640,641},height=[477,483] ! fakesink")
                .run(),
            "EOS");
}

}  // namespace
}  // namespace thermal::test
