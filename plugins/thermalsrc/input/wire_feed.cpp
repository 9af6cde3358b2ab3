// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/input/wire_feed.hpp"

#include "media/capture_time.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/input/input.hpp"

namespace thermal {
namespace {

void copy_reference_metas(GstBuffer* from, GstBuffer* to) {
  gpointer state = nullptr;
  while (const GstMeta* any =
             gst_buffer_iterate_meta_filtered(from, &state, GST_REFERENCE_TIMESTAMP_META_API_TYPE)) {
    const auto* meta = reinterpret_cast<const GstReferenceTimestampMeta*>(any);
    gst_buffer_add_reference_timestamp_meta(to, meta->reference, meta->timestamp, meta->duration);
  }
}

}  // namespace

void WireFeed::take_event(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) gst_event_copy_segment(event, &segment_);
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) wire_.restart();
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS) return;
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  GST_INFO_OBJECT(element_, "The input has the caps %" GST_PTR_FORMAT, caps);
  transport_ = parse_input_caps(caps);
  GstVideoInfo info;
  const bool is_video = gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw");
  planes_.reset();
  if (is_video && gst_video_info_from_caps(&info, caps) && GST_VIDEO_INFO_N_PLANES(&info) == 2)
    planes_ = info;
}

ByteView WireFeed::join_planes(ByteView bytes, const GstVideoMeta* meta) {
  const gsize* offsets = meta != nullptr ? meta->offset : planes_->offset;
  const gint* strides = meta != nullptr ? meta->stride : planes_->stride;
  const auto width = static_cast<size_t>(planes_->width);
  const auto rows = static_cast<size_t>(planes_->height);
  for (const int plane : {0, 1}) {
    if (strides[plane] <= 0 || bytes.size() < offsets[plane] + (rows - 1) * strides[plane] + width) return {};
  }
  joined_.resize(2 * width * rows);
  for (size_t row = 0; row < rows; ++row) {
    simd::best().join_planes(&bytes[offsets[0] + row * strides[0]], &bytes[offsets[1] + row * strides[1]],
                             &joined_[2 * width * row], width,
                             GST_VIDEO_INFO_FORMAT(&*planes_) == GST_VIDEO_FORMAT_NV61);
  }
  return joined_;
}

std::unique_ptr<MappedBuffer> WireFeed::take_buffer(GstBuffer* buffer, bool is_live) {
  WireBuffer wire{.format = transport_,
                  .discont = GST_BUFFER_IS_DISCONT(buffer),
                  .damaged = GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_CORRUPTED) ||
                             GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP),
                  .stale = GST_BUFFER_FLAG_IS_SET(buffer, kBufferIsStale),
                  .starts_anew = GST_BUFFER_FLAG_IS_SET(buffer, kBufferStartsAnew) && !transport_};
  discont_ = discont_ || wire.stale || (wire.discont && !wire.starts_anew);
  // Frames that the driver loses during a pause do not count as dropped.
  if (transport_ && !wire.stale && GST_BUFFER_OFFSET_IS_VALID(buffer) &&
      GST_BUFFER_OFFSET_END(buffer) == GST_BUFFER_OFFSET(buffer) + 1) {
    wire.sequence = GST_BUFFER_OFFSET(buffer);
  }
  set_times(buffer, is_live, wire);
  captured_ = is_live ? std::optional(wire.captured) : std::nullopt;
  next_references_.reset(
      gst_buffer_get_reference_timestamp_meta(buffer, nullptr) != nullptr ? gst_buffer_new() : nullptr);
  if (next_references_) copy_reference_metas(buffer, next_references_.get());

  auto mapped = wire.damaged ? nullptr : std::make_unique<MappedBuffer>(buffer, GST_MAP_READ);
  if (mapped) wire.bytes = mapped->bytes();
  if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer); transport_ && planes_) {
    wire.bytes = join_planes(wire.bytes, meta);
    wire.damaged = wire.bytes.empty();
    wire.format->stride = transport_->transport.row_bytes;
  } else if (transport_ && meta != nullptr && meta->stride[0] > 0) {
    wire.bytes = wire.bytes.subspan(std::min(meta->offset[0], wire.bytes.size()));
    wire.format->stride = meta->stride[0];
  }
  wire_.take(wire);
  return mapped;
}

void WireFeed::set_times(GstBuffer* buffer, bool is_live, WireBuffer& wire) const {
  if (segment_.format == GST_FORMAT_TIME)
    wire.timestamp = time_of(gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer)));
  Nanoseconds age = period_;
  const auto now = is_live ? time_of(gst_element_get_current_running_time(element_)) : std::nullopt;
  if (now && wire.timestamp) {
    // A backlog makes a frame older than its arrival. But a timestamp that is far from the clock comes from
    // the input's own count, and says nothing.
    const Nanoseconds since = *now - *wire.timestamp;
    if (since.count() >= 0 && since < std::chrono::seconds(10)) age = since;
  } else if (now) {
    // Counted times would drift away from the clock, and a sink would drop the frames as late.
    wire.timestamp = now;
  }
  wire.captured = Clock::now() - age;
}

std::optional<Nanoseconds> WireFeed::begin_frame(Nanoseconds period) {
  period_ = period;
  // If a buffer holds several frames, its timestamps are those of the first.
  references_ = std::move(next_references_);
  const auto of_input = references_ ? capture_time_of(references_.get()) : std::nullopt;
  return of_input || !captured_ ? of_input : system_time_at(*captured_);
}

bool WireFeed::copy_references(GstBuffer* to, std::optional<Nanoseconds> utc) const {
  const auto of_input = references_ ? capture_time_of(references_.get()) : std::nullopt;
  // A frame must not have two capture times that differ.
  if (references_ && (!of_input || of_input == utc)) copy_reference_metas(references_.get(), to);
  return of_input && of_input == utc;
}

}  // namespace thermal
