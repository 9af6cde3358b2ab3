// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/seeking.hpp"

namespace thermal {

bool Seeking::is_known(GstEvent* seek) const {
  const std::scoped_lock lock(mutex_);
  return gst_event_get_seqnum(seek) == seqnum_;
}

Owned<GstEvent> Seeking::accept(GstEvent* seek, GstClockTime duration, bool may_flush) {
  double rate = 1;
  GstFormat format = GST_FORMAT_UNDEFINED;
  GstSeekFlags flags{};
  std::array<GstSeekType, 2> types{};
  std::array<gint64, 2> times{};
  gst_event_parse_seek(seek, &rate, &format, &flags, &types[0], &times[0], &types[1], &times[1]);
  if (format != GST_FORMAT_TIME || rate <= 0 || (flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE) != 0)
    return nullptr;
  for (size_t i = 0; i < types.size(); ++i) {
    if (types.at(i) != GST_SEEK_TYPE_END) continue;
    if (!GST_CLOCK_TIME_IS_VALID(duration)) return nullptr;
    types.at(i) = GST_SEEK_TYPE_SET;
    times.at(i) = std::max<gint64>(static_cast<gint64>(duration) + times.at(i), 0);
  }
  if (!may_flush) flags = static_cast<GstSeekFlags>(flags & ~GST_SEEK_FLAG_FLUSH);
  Owned<GstEvent> passed(gst_event_new_seek(rate, format, flags, types[0], times[0], types[1], times[1]));
  const std::scoped_lock lock(mutex_);
  seqnum_ = gst_event_get_seqnum(seek);
  if (passed) gst_event_set_seqnum(passed.get(), seqnum_);
  flags_ = flags;
  gst_event_parse_seek_trickmode_interval(seek, &interval_);
  return passed;
}

Seek Seeking::begin_segment(GstEvent* event) {
  const GstSegment* segment = nullptr;
  gst_event_parse_segment(event, &segment);
  segment_.reset(gst_event_ref(event));
  const std::scoped_lock lock(mutex_);
  snaps_ = (flags_ & GST_SEEK_FLAG_KEY_UNIT) != 0;
  const int side = flags_ & GST_SEEK_FLAG_SNAP_NEAREST;
  return {
      Nanoseconds(segment->start), time_of(segment->stop),
      side == GST_SEEK_FLAG_SNAP_AFTER    ? Seek::Snap::After
      : side == GST_SEEK_FLAG_SNAP_BEFORE ? Seek::Snap::Before
                                          : Seek::Snap::None,
      (flags_ & GST_SEEK_FLAG_TRICKMODE) != 0 ? time_of(interval_).value_or(Nanoseconds()) : Nanoseconds()};
}

Owned<GstEvent> Seeking::take_segment(std::optional<Nanoseconds> time) {
  if (!segment_ || !time) return std::move(segment_);
  GstSegment segment;
  gst_event_copy_segment(segment_.get(), &segment);
  // A frame that began before the segment would have no running time, and a muxer would drop it.
  if (const auto start = static_cast<guint64>(time->count()); snaps_ || start < segment.start)
    segment.start = segment.time = segment.position = start;
  Owned<GstEvent> event(gst_event_new_segment(&segment));
  gst_event_set_seqnum(event.get(), gst_event_get_seqnum(segment_.get()));
  segment_.reset();
  return event;
}

}  // namespace thermal
