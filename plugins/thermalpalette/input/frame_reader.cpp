// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/input/frame_reader.hpp"

#include <utility>

#include "media/upstream.hpp"
#include "thermalpalette/debug.hpp"
#include "thermalpalette/input/video_formats.hpp"

namespace thermal {

bool FrameReader::take_caps(const GstCaps* caps, const GstVideoInfo& info) {
  if (refused_) return false;
  GST_INFO_OBJECT(element_, "The input has the caps %" GST_PTR_FORMAT, caps);
  stream_.take_caps(caps);
  if (!is_same_picture(info, frame_.info)) {
    // Only a frame shows whether it has metadata rows. Until then, it is taken to be like the last.
    const int rows =
        has_rows_ && info.height > metadata_row_count(info.width) ? metadata_row_count(info.width) : 0;
    set_size({0, 0, info.width, info.height - rows});
  }
  has_other_format_ = has_other_format_ || info.finfo != frame_.info.finfo;
  frame_.info = info;
  return true;
}

void FrameReader::set_size(const Rect& picture) {
  refused_ = true;
  store_.set_picture_size(picture.width, picture.height, !has_frame_);
  refused_ = false;
  size_ = picture;
}

void FrameReader::follow_picture(const Rect& picture) {
  frame_.picture_changed = std::exchange(has_other_format_, false) || picture.width != frame_.picture.width ||
                           picture.height != frame_.picture.height;
  if (picture.width != size_.width || picture.height != size_.height) set_size(picture);
  has_frame_ = true;
  frame_.picture = picture;
}

Owned<GstEvent> FrameReader::take_event(Owned<GstEvent> event) {
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_FLUSH_STOP) segment_ = {};
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_SEGMENT) has_new_segment_ = true;
  if (!stream_.take_event(event.get())) return event;
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  return Owned<GstEvent>(gst_event_new_tag(without_temperature_tags(tags).release()));
}

void FrameReader::read_times(GstBuffer* buffer, const GstSegment& segment, FrameFacts& input) {
  if (frame_.info.fps_n > 0) input.rate = {frame_.info.fps_n, frame_.info.fps_d};
  const Nanoseconds period = input.rate.time_of(1);
  input.duration = time_of(GST_BUFFER_DURATION(buffer)).value_or(period);
  BufferTime stamp{GST_BUFFER_PTS(buffer), static_cast<GstClockTime>(input.duration.count())};
  const bool timed = GST_CLOCK_TIME_IS_VALID(stamp.timestamp);
  const GstClockTime previous = frame_.stamp.timestamp;
  GstClockTimeDiff step =
      timed && GST_CLOCK_TIME_IS_VALID(previous) ? GST_CLOCK_DIFF(previous, stamp.timestamp) : 0;
  if (segment.rate < 0) step = -step;
  // A new segment is a jump only if it gives timestamps another meaning. Payloaders repeat theirs, and
  // matroskademux sends one to skip a long gap, which must still count as a gap.
  stamp.follows_seek = (std::exchange(has_new_segment_, false) && step < 0) || frame_.begins_stream ||
                       segment.format != segment_.format ||
                       segment.time - segment.start != segment_.time - segment_.start;
  stamp.jumped = step < 0 || stamp.follows_seek;
  stamp.utc = input.utc;
  // A camera without timestamps may be slower than its caps say, and its alarms must not be.
  const Clock::time_point last_arrival = std::exchange(arrival_, Clock::now());
  if (!timed && is_upstream_live(GST_BASE_TRANSFORM_SINK_PAD(element_)))
    step = std::max<Nanoseconds>(arrival_ - last_arrival, period).count();
  input.timestamp = frame_.time + (step > 0 && !stamp.jumped ? Nanoseconds(step) : period);
  if (timed && segment.format == GST_FORMAT_TIME) {
    stamp.stream_time = gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, stamp.timestamp);
    stamp.running_time = gst_segment_to_running_time(&segment, GST_FORMAT_TIME, stamp.timestamp);
  }
  frame_.stamp = stamp;
  segment_ = segment;
}

const PaletteFrame& FrameReader::read(GstBuffer* buffer, const GstSegment& segment) {
  FrameFacts input = stream_.describe(buffer);
  follow_picture(input.picture.value_or(Rect{0, 0, frame_.info.width, frame_.info.height}));
  has_rows_ = input.picture.has_value();
  frame_.promised_size = has_rows_ ? std::nullopt : stream_.size_with_rows();
  frame_.zeros_are_filler = input.zeros_are_filler && !frame_.is_eight_bit();
  frame_.begins_stream = stream_id_ != stream_.id();
  stream_id_ = stream_.id();
  read_times(buffer, segment, input);
  if (GST_CLOCK_TIME_IS_VALID(frame_.stamp.stream_time)) {
    gst_object_sync_values(GST_OBJECT(element_), frame_.stamp.stream_time);
  }
  frame_.settings = store_.for_frame();
  const PaletteSettings& settings = *frame_.settings;
  own_calibration_ = input.calibration;
  input.calibration =
      frame_.is_eight_bit() ? std::nullopt : settings.calibration.applied_to(input.calibration);

  std::optional<InputPlane> mapped;
  if (is_measurement(status_of(input)) || (input.fills_gap && !input.filler))
    input.pixels = mapped.emplace(frame_.info, buffer, frame_.picture, scratch_).plane();
  // Comparing frames takes a pass over the pixels, and only readings depend on it.
  if (!settings.has_readings()) input.unchanged = false;
  if (frame_.stamp.jumped) pipeline_.jump();
  static_cast<DecodedFrame&>(frame_) = pipeline_.process(input);

  if (frame_.calibration != frame_.conversion.calibration) {
    GST_INFO_OBJECT(element_, "Calibration: %s",
                    frame_.calibration ? to_comment(*frame_.calibration).c_str() : "none");
  }
  frame_.conversion = {frame_.calibration, settings.unit, settings.emissivity, settings.reflected};
  GST_LOG_OBJECT(element_, "Frame at %" GST_TIME_FORMAT ": %s", GST_TIME_ARGS(frame_.stamp.timestamp),
                 name_of(frame_.status));
  return frame_;
}

const PaletteFrame& FrameReader::read_again() {
  frame_.picture_changed = frame_.begins_stream = frame_.stamp.follows_seek = false;
  // Readings are due after a jump.
  frame_.stamp.jumped = true;
  frame_.settings = store_.for_frame();
  const PaletteSettings& settings = *frame_.settings;
  if (is_measurement(frame_.status) && !frame_.is_eight_bit())
    frame_.calibration = settings.calibration.applied_to(own_calibration_);
  frame_.conversion = {frame_.calibration, settings.unit, settings.emissivity, settings.reflected};
  return frame_;
}

std::optional<Nanoseconds> FrameReader::since_frame(GstClockTime time) const {
  if (!GST_CLOCK_TIME_IS_VALID(frame_.stamp.timestamp) || !GST_CLOCK_TIME_IS_VALID(time)) return std::nullopt;
  return Nanoseconds(GST_CLOCK_DIFF(frame_.stamp.timestamp, time));
}

}  // namespace thermal
