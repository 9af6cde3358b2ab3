// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/settings.hpp"

#include "common/model_property.hpp"

namespace thermal {
namespace {

using Table = PropertyTable<SourceSettings>;

void add_input(Table& table) {
  table.text(
      "device",
      "V4L2 capture node; \"auto\" for the one thermal camera; or \"sim\" for the simulated module, and "
      "\"sim:NAME\" for further ones",
      &SourceSettings::device);
  table.text("location", "Raw capture to read instead of a device: a file or a FIFO",
             &SourceSettings::location);
  table.boolean("loop", "Repeat the file at location", &SourceSettings::loop);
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
  table.nanoseconds(
      "max-queue-time",
      "Nanoseconds that a live pad may fall behind before it drops frames; 0 lets a branch stay late "
      "for as long as it keeps up",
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
  add_model_property(table,
                     "The module, which sets size, rate, default format and calibration; auto recognises it",
                     &SourceSettings::stream, &StreamSettings::model);
  table.choice("format",
               "The wire format; auto recognises it or takes the model's first. The values of model list "
               "which model has which",
               register_enum("GstThermalFormat", kFormatNames), &SourceSettings::stream,
               &StreamSettings::format);
  table.choice("sync",
               "Whether sync codes and blanking are in the data (embedded) or only pixels (external); mipi, "
               "stacked and y16 never have codes",
               register_enum("GstThermalSync", kSyncNames), &SourceSettings::stream, &StreamSettings::sync);
  table.integer("width", "Pixels across the picture (not the transport), at most 4096; 0 takes the model's",
                0, G_MAXINT, &SourceSettings::stream, &StreamSettings::width);
  table.integer("height", "Pixels down the picture (not the transport), at most 4096; 0 takes the model's", 0,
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
      "Rows of parameters above the temperatures, which go into the meta's extra; height excludes them", 0,
      kMaxTelemetry, &SourceSettings::stream, &StreamSettings::telemetry_top);
  table.integer(
      "telemetry-bottom",
      "Rows of parameters below the temperatures, which go into the meta's extra; height excludes them", 0,
      kMaxTelemetry, &SourceSettings::stream, &StreamSettings::telemetry_bottom);
}

void add_calibration(Table& table) {
  table.calibration("the model's (c256, f384, f640, micro3, tiny1, p2 and lepton have one)");
  table.text("calibration-points",
             "For raw counts: two or more with their degrees Celsius, as \"14686=4.04,20688=37.44\". The pad "
             "then carries 1/64 K",
             &SourceSettings::curve, &CurveSettings::points);
  table.choice(
      "temperature-encoding",
      "How words stand for temperatures. With two-range, as some IRay cores send, the pad carries 1/64 K",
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
                "Bits by which the receiver left-aligns the words of a 14-bit bus (lvcmos, lvcmos-drc, and "
                "cds2 on c256)",
                0, 8, &SourceSettings::stream, &StreamSettings::bit_shift);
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
