// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <mutex>

#include "media/handles.hpp"
#include "source/frame_source.hpp"

namespace thermal {

/// Takes a seek to a source that can follow it. The input element runs the seek as any source does, and sends
/// its segment. That lacks some of the seek's wishes, which are kept here meanwhile.
class Seeking {
 public:
  /// From any thread. Returns the seek as the input element is to get it, or null if it cannot be followed.
  Owned<GstEvent> accept(GstEvent* seek, GstClockTime duration, bool may_flush);
  /// From any thread. Each sink sends the same seek, and it must run only once.
  [[nodiscard]] bool is_known(GstEvent* seek) const;
  /// For the segment that the input element has sent.
  Seek begin_segment(GstEvent* event);
  /// Gives that segment once: before the first frame, which is at `time`, or else at the end.
  Owned<GstEvent> take_segment(std::optional<Nanoseconds> time);

 private:
  mutable std::mutex mutex_;  ///< Guards the three that follow.
  guint32 seqnum_ = GST_SEQNUM_INVALID;
  int flags_ = 0;
  GstClockTime interval_ = 0;

  Owned<GstEvent> segment_;
  bool snaps_ = false;
};

}  // namespace thermal
