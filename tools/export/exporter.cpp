// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/exporter.hpp"

#include "media/input_plane.hpp"
#include "stream/frame_pipeline.hpp"

namespace thermal::tool {

Exporter::Exporter(InputPipeline& input, const ExportPlan& plan, Destination& destination, const Warn& warn)
    : input_(input), plan_(plan), destination_(destination), scene_(warn), schedule_(plan.from, plan.every) {
  GstElement* sink =
      input.append(make_element("fakesink", "sync=false async=false enable-last-sample=false"));
  add_probe(sink, "sink", GST_PAD_PROBE_TYPE_BUFFER, [this](GstPad* pad, GstPadProbeInfo* info) {
    const Owned<GstBuffer> buffer(gst_pad_probe_info_get_buffer(info));
    GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_EOS;
    try {
      if (take(pad, buffer.get())) GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_OK;
    } catch (const Error& error) {
      input_.fail(error);
    }
    return GST_PAD_PROBE_HANDLED;
  });
  // A recording then decodes only the frames that the plan needs. Any other input ignores the seek.
  GstEvent* seek = gst_event_new_seek(
      1, GST_FORMAT_TIME,
      static_cast<GstSeekFlags>(GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_AFTER | GST_SEEK_FLAG_TRICKMODE),
      GST_SEEK_TYPE_SET, plan.from.count(), GST_SEEK_TYPE_SET, plan.to ? plan.to->count() : -1);
  gst_event_set_seek_trickmode_interval(seek, plan.every.count());
  gst_element_send_event(input.source(), seek);
}

uint64_t Exporter::first_filler() const {
  return count_in(stats_of(input_.source()).get(), "skipped");
}

uint64_t Exporter::skipped() const {
  return skipped_ + (plan_.from.count() == 0 ? first_filler() : 0);
}

/// A camera's time counts from its first frame, and that of a capture from its filler.
Nanoseconds Exporter::time_of(GstBuffer* buffer) {
  position_ = GST_BUFFER_PTS(buffer);
  if (!origin_) {
    origin_ = input_.input().is_live ? Nanoseconds(position_)
                                     : -Nanoseconds(first_filler() * GST_BUFFER_DURATION(buffer));
  }
  return Nanoseconds(position_) - *origin_;
}

bool Exporter::take(GstPad* pad, GstBuffer* buffer) {
  const Owned<GstCaps> caps(gst_pad_get_current_caps(pad));
  const GstVideoInfo info = *grey16_info(caps.get());
  stream_.take_caps(caps.get());
  FrameFacts facts = stream_.describe(buffer);
  const InputPlane pixels(info, buffer, facts.picture, scratch_);
  facts.pixels = pixels.plane();
  const DecodedFrame frame{status_of(facts), facts.calibration, frames_++, time_of(buffer)};
  scene_.is_plausible(frame, {pixels.plane(), {frame.calibration}});

  if (plan_.to && frame.time + FrameSchedule::kRounding >= *plan_.to) return false;
  if (frame.time < schedule_.next()) return true;
  // thermalsrc leaves out damaged frames and filler, but they have their numbers.
  const uint64_t number = GST_BUFFER_OFFSET(buffer);
  if (const auto last = std::exchange(last_number_, number);
      last && number > *last && plan_.every.count() == 0)
    skipped_ += number - *last - 1;
  if (!is_measurement(frame.status)) {
    ++skipped_;
    return true;
  }
  if (!frame.calibration) {
    throw Error(Error::Kind::Stream,
                "The input holds counts, not degrees. Add --calibration-points COUNT=CELSIUS,COUNT=CELSIUS; "
                "or, if its counts are linear in kelvin, --temperature-scale.");
  }
  Still still{*pixels.plane().as_words(), plan_.conversion, date_of(facts.utc),
              static_cast<double>(info.fps_n) / info.fps_d, plan_.optics};
  still.conversion.calibration = frame.calibration;
  if (plan_.every.count() > 0)
    still.rate = std::min(still.rate, 1 / std::chrono::duration<double>(plan_.every).count());
  has_dates_ = has_dates_ || still.date;
  destination_.write(still);
  schedule_.take(frame.time);
  return ++written_ < plan_.frames;
}

std::optional<double> Exporter::progress() const {
  gint64 duration = 0;
  const bool has_end =
      gst_element_query_duration(input_.source(), GST_FORMAT_TIME, &duration) && duration > 0;
  if (!has_end && plan_.frames == UINT64_MAX) return std::nullopt;
  return std::max(has_end ? static_cast<double>(position_) / static_cast<double>(duration) : 0,
                  static_cast<double>(written_) / static_cast<double>(plan_.frames));
}

}  // namespace thermal::tool
