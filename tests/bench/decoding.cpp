// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <cstdlib>
#include <memory>

#include "base/text.hpp"
#include "benchmarks.hpp"
#include "capture/frame_builder.hpp"
#include "sim/camera.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"
#include "timing.hpp"

namespace thermal::bench {
namespace {

/// Planes on cache lines, as thermalsrc's pools have them.
class FixedPlanes : public FrameSink {
 public:
  FramePlanes begin_frame(const Layout& layout) override {
    return {{memory(), ptrdiff_t{layout.width} * (layout.image == Pixels::Gray8 ? 1 : 2)},
            {memory() + kPlaneBytes, ptrdiff_t{2} * layout.width}};
  }
  void end_frame(const FrameInfo& /*frame*/) override {}
  uint8_t* memory() { return memory_.get(); }

 private:
  static constexpr size_t kPlaneBytes = 1 << 20;
  std::unique_ptr<uint8_t, decltype(&std::free)> memory_{
      static_cast<uint8_t*>(std::aligned_alloc(4096, 2 * kPlaneBytes)), std::free};
};

/// What a receiver or the wires have done to the frames.
struct Route {
  const char* text = "";
  bool has_planes = false;
  const char* data_lines = "";
};

void compare_with_copy(const char* model, Format format, const Route& route = {}) {
  constexpr size_t kWireFrames = 4;
  const Layout layout = test::layout_of(model, format);
  const bool codes = layout.packing->codes == Codes::Usual && !route.has_planes;
  sim::Camera camera(layout);
  std::vector<Bytes> wire;
  for (size_t i = 0; i < kWireFrames; ++i) {
    wire.push_back(sim::encode(layout, camera.film(i, {}),
                               {.codes = codes, .data_lines = parse_data_lines(route.data_lines)}));
  }

  FixedPlanes planes;
  Decoder decoder({.model = layout.model,
                   .format = format,
                   .sync = codes ? Sync::Embedded : Sync::External,
                   .data_lines = route.data_lines},
                  planes);
  const Transport transport = sim::transport_of(layout, {.codes = codes});
  // Any bytes will do as planes.
  const auto width = static_cast<uint32_t>(transport.row_bytes / 2);
  v4l2::FrameBuilder builder({route.has_planes ? V4L2_PIX_FMT_NV16 : V4L2_PIX_FMT_UYVY, width,
                              static_cast<uint32_t>(transport.rows)},
                             0);
  size_t fed = 0;
  // Some processors copy several times as slowly between addresses that end alike.
  const auto copy = [&](size_t offset) -> Work {
    return [&, offset](size_t number) {
      std::memcpy(planes.memory() + offset, wire[number % kWireFrames].data(), wire[0].size());
    };
  };
  const auto t = time_in_turns(
      {copy(0), copy(1024), copy(2048), copy(3072), [&](size_t number) {
         decoder.feed_frame(transport, builder.add({wire[number % kWireFrames]})->bytes, transport.row_bytes);
         ++fed;
       }});
  if (decoder.stats().frames != fed) throw std::runtime_error("Frames were lost.");
  print_row(cat(model, " ", name_of(format), codes ? " with codes" : "", route.text), t[4],
            "a memcpy of the frame", t[4] / std::min({t[0], t[1], t[2], t[3]}),
            *route.text != 0 ? -2.5 : -1.5);
}

void compare_pipelines(const char* model) {
  const Layout layout = test::layout_of(model, Format::Cds3);
  const int frames = 120'000'000 / layout.width / layout.height;
  const sim::SensorFrame frame = sim::Camera(layout).film(0, {});
  const test::TemporaryFolder folder;
  const std::string coded =
      folder.write("clip", test::repeat(sim::encode(layout, frame, {.codes = true}), frames));

  const auto coded_times = cpu_times_of(
      {cat("filesrc location=", coded, " blocksize=", sim::encode(layout, frame, {.codes = true}).size(),
           " ! fakesink"),
       cat("thermalsrc name=t location=", coded, " t.image ! fakesink t.temperature ! fakesink")});
  const double reading = coded_times[0] / frames;
  const double ours = coded_times[1] / frames;
  const std::string plain = folder.write("clip", test::repeat(sim::encode(layout, frame, {}), frames));
  const double crops =
      cpu_times_of({cat("filesrc location=", plain, " blocksize=", frame_bytes(layout, 0),
                        " ! rawvideoparse format=uyvy width=", 2 * layout.width, " height=", layout.height,
                        " ! tee name=t ! queue ! videocrop left=", layout.width,
                        " ! fakesink t. ! queue ! videocrop right=", layout.width, " ! fakesink")})[0] /
      frames;
  print_row(cat(model, ": `filesrc ! fakesink`, in whole frames"), reading);
  print_row(cat(model, ": `thermalsrc` into two `fakesink`s"), ours, "the time of `filesrc`", ours / reading);
  print_row(cat(model, ": `tee` with two `videocrop`s, no codes"), crops, "the time of `thermalsrc`",
            crops / ours);
}

}  // namespace

void decoding() {
  print_heading("Decoding into both planes");
  for (const Format format :
       {Format::Cds2, Format::Cds3, Format::Bt1120, Format::Bt601, Format::Lvcmos, Format::LvcmosDrc}) {
    compare_with_copy("f640", format);
  }
  compare_with_copy("f640", Format::Cds2, {" as NV16", true});
  compare_with_copy("f640", Format::Cds3, {", two lines swapped", false, "0,2,1,3,4,5,6,7"});
  compare_with_copy("f640", Format::Cds2,
                    {", two lines swapped", false, "0,1,2,3,4,5,6,7,8,10,9,11,12,13,14,15"});
  compare_with_copy("f640", Format::Cds2, {", reversed", false, "15,14,13,12,11,10,9,8,7,6,5,4,3,2,1,0"});
  compare_with_copy("micro3", Format::Mipi);
  compare_with_copy("ds-2tm06-lf", Format::RawYuv);
  compare_with_copy("ds-2tm06-nf", Format::Bt656);
  for (const Format format : {Format::Cds3, Format::Cds2, Format::Mipi}) compare_with_copy("c256", format);
  compare_with_copy("tiny1", Format::Stacked);

  print_heading("A CDS3 file, CPU time a frame");
  for (const char* model : {"c256", "f640"}) compare_pipelines(model);
}

}  // namespace thermal::bench
