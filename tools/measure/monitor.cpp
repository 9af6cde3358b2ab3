// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/monitor.hpp"

namespace thermal::tool {

Monitor::Monitor(InputPipeline& input, const Properties& properties, Handler handler) : input_(input) {
  // Nobody sees the picture, so it is the cheapest.
  GstElement* palette = input.append(make_element("thermalpalette", "agc=none post-messages=true"));
  input.append(make_element("fakesink", "sync=false async=false enable-last-sample=false"));
  set_properties(palette, properties);
  add_buffer_probe(palette, "sink", [this](GstPad* /*pad*/, GstBuffer* buffer) {
    // A camera's seconds count from its first frame. Those of a file are its own times.
    first_time_ = input_.input().is_live ? GST_BUFFER_PTS(buffer) : 0;
    return GST_PAD_PROBE_REMOVE;
  });
  input.on_message([this, take = std::move(handler)](GstMessage* message) {
    const GstStructure* fields = gst_message_get_structure(message);
    if (!is_event(fields)) return false;
    const GstClockTime time = count_in(fields, "timestamp");
    const bool has_time = has_had_frame() && GST_CLOCK_TIME_IS_VALID(time);
    take({fields,
          gst_structure_has_field(fields, "utc") ? date_of(Nanoseconds(count_in(fields, "utc")))
                                                 : std::nullopt,
          Nanoseconds(has_time ? GST_CLOCK_DIFF(first_time_.load(), time) : 0)});
    return true;
  });
}

}  // namespace thermal::tool
