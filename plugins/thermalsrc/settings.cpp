// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/settings.hpp"

#include "common/model_property.hpp"

namespace thermal {
namespace {

using Table = PropertyTable<SourceSettings>;

void add_input(Table& table) {
  table.text("device",
             "The camera: a V4L2 node such as /dev/video0, \"auto\" for the one thermal camera, or \"sim\" "
             "for the simulated one. \"sim:NAME\" is another simulated camera",
             &SourceSettings::device);
  table.text("location",
             "File to read instead of a device: a recording, or a raw capture, which may be a FIFO",
             &SourceSettings::location);
  table.boolean("loop", "Repeat the file at location", &SourceSettings::loop);
  table.integer("track", "Which of a recording's video tracks, from 0; -1 is the first with temperatures", -1,
                1000, &SourceSettings::track);
  table.text("start",
             "When the first frame was taken, as 2026-05-17T09:30:00Z. The capture times then count from it, "
             "in place of the input's own",
             &SourceSettings::start);
  table.integer("num-buffers", "Frames before EOS; -1 is no limit", -1, G_MAXINT,
                &SourceSettings::num_buffers);
  table.integer("timeout", "Milliseconds without a frame before the signal counts as lost; 0 waits for ever",
                0, G_MAXINT, &SourceSettings::timeout_ms);
  table.boolean("reconnect", "Keep trying when the signal is lost, instead of failing",
                &SourceSettings::reconnect);
  table.boolean("wait-for-device",
                "A camera that is absent at the start counts as a lost signal, not as an error",
                &SourceSettings::wait_for_device);
  table.boolean(
      "is-live",
      "The FIFO at location is a camera: frames are stamped by the clock, and never wait for downstream",
      &SourceSettings::is_live);
  table.nanoseconds("max-queue-time",
                    "A live pad drops each frame that has waited for so many nanoseconds. 0 lets a branch "
                    "stay late if it keeps up",
                    &SourceSettings::max_queue_time);
  table.boolean("metadata-rows",
                "Append rows to the temperatures that carry calibration, capture time, status and a checksum "
                "through any lossless codec",
                &SourceSettings::metadata_rows);
  table.choice("sim-scene", "What device=sim shows",
               register_enum("GstThermalSimScene",
                             {{"room", "A workshop with a bearing at 85 C"},
                              {"fire", "The bearing heats from 30 to 200 C and cools again, every 20 s"}}),
               &SourceSettings::sim_scene);
}

void add_module(Table& table) {
  add_model_property(
      table,
      "The camera's model. It gives the size, rate, format and calibration. With auto it is recognised",
      &SourceSettings::stream, &StreamSettings::model);
  table.choice("format",
               "The format in which the camera sends. With auto it is recognised, or it is the first format "
               "of the model",
               register_enum("GstThermalFormat", kFormatNames), &SourceSettings::stream,
               &StreamSettings::format);
  table.choice("sync",
               "Whether sync codes and blanking are in the data (embedded) or only pixels (external); mipi, "
               "stacked and y16 never have codes",
               register_enum("GstThermalSync", kSyncNames), &SourceSettings::stream, &StreamSettings::sync);
  table.integer("width", "The width of the picture in pixels, at most 4096. 0 takes the model's width", 0,
                G_MAXINT, &SourceSettings::stream, &StreamSettings::width);
  table.integer("height", "The height of the picture in pixels, at most 4096. 0 takes the model's height", 0,
                G_MAXINT, &SourceSettings::stream, &StreamSettings::height);
  table.add(
      gst_param_spec_fraction("framerate", "Framerate",
                              "Frames per second; 0/1 takes the stream's, or else the model's", 0, 1, 10000,
                              1, 0, 1, table.flags()),
      [](SourceSettings& settings, const GValue* value) {
        settings.framerate = {gst_value_get_fraction_numerator(value),
                              gst_value_get_fraction_denominator(value)};
      },
      [](const SourceSettings& settings, GValue* value) {
        gst_value_set_fraction(value, settings.framerate.numerator, settings.framerate.denominator);
      });
  table.integer(
      "telemetry-top",
      "Rows of telemetry above the temperatures. They go into the meta's extra, and are not part of height",
      0, kMaxTelemetry, &SourceSettings::stream, &StreamSettings::telemetry_top);
  table.integer(
      "telemetry-bottom",
      "Rows of telemetry below the temperatures. They go into the meta's extra, and are not part of height",
      0, kMaxTelemetry, &SourceSettings::stream, &StreamSettings::telemetry_bottom);
}

void add_calibration(Table& table) {
  table.calibration("the model's (c256, f384, f640, micro3, tiny1, p2 and lepton have one)");
  table.text("calibration-points",
             "Turns raw counts into temperatures. Give two or more counts with their degrees Celsius, as "
             "\"14686=4.04,20688=37.44\". The pad then has 1/64 K per count",
             &SourceSettings::curve, &CurveSettings::points);
  table.choice(
      "temperature-encoding",
      "How counts stand for temperatures. Some IRay cores need two-range; the pad then has 1/64 K per count",
      register_enum("GstThermalEncoding", kEncodingNames), &SourceSettings::curve, &CurveSettings::encoding);
}

void add_receiver(Table& table) {
  table.integer(
      "stride",
      "Bytes from one row to the next where the receiver pads rows without saying so; 0 is no padding", 0,
      G_MAXINT, &SourceSettings::stream, &StreamSettings::stride);
  table.boolean("byte-swap", "The receiver swaps each pair of bytes", &SourceSettings::stream,
                &StreamSettings::byte_swap);
  table.integer("bit-shift",
                "Set this to 2 if the receiver puts the 14 bits of a count at the top of 16 bits. For "
                "lvcmos, lvcmos-drc, and cds2 on c256",
                0, 8, &SourceSettings::stream, &StreamSettings::bit_shift);
  table.integer("header-bytes", "Bytes before each frame. They go into the meta's extra", 0, kMaxHeader,
                &SourceSettings::stream, &StreamSettings::header_bytes);
  table.integer("trailer-bytes", "Bytes after each frame, which are skipped", 0, kMaxHeader,
                &SourceSettings::stream, &StreamSettings::trailer_bytes);
  table.text("data-lines",
             "Repairs crossed wires. For each of the module's 8, 14 or 16 lines from D0 on, the receiver's "
             "line that it is wired to, as 0,2,1,3,4,5,6,7",
             &SourceSettings::stream, &StreamSettings::data_lines);
  table.text(
      "pixel-format",
      "V4L2 fourcc to capture with, such as GREY, Y16 or UYVY; unset chooses one that passes bytes unchanged",
      &SourceSettings::pixel_format);
  table.boolean("configure-graph", "Enable the media links and set the pad formats that the node needs",
                &SourceSettings::configure_graph);
}

}  // namespace

const Table& source_properties() {
  static const Table table = [] {
    Table rows(GST_PARAM_MUTABLE_READY);
    add_input(rows);
    add_module(rows);
    add_calibration(rows);
    add_receiver(rows);
    return rows;
  }();
  return table;
}

}  // namespace thermal
