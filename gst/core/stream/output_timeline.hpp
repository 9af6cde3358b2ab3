// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/descriptor.hpp"

namespace thermal {

/// Keeps an element's timestamps rising although it adds pictures of its own while no frames come.
///
/// The frames that follow may belong to the time that those pictures have covered. A backlog, or the copies
/// with which videorate fills a hole, come in a burst, and are dropped until they have caught up. A source
/// that counts its timestamps never catches up, so its frames are moved behind the pictures.
class OutputTimeline {
 public:
  struct Span {
    Nanoseconds start;
    Nanoseconds duration;
  };

  /// The output's timestamp for an input frame, or nothing if it must be dropped. `now` is the clock's time.
  std::optional<Nanoseconds> place(Span frame, Nanoseconds now);
  /// Upstream has announced a gap. Returns the part of it that is not yet covered, in the output's time.
  std::optional<Span> cover_gap(Span gap, Nanoseconds now);
  /// No frame or gap has come for so long. Returns the part of that time which is not yet covered.
  std::optional<Span> cover_silence(Nanoseconds silence, Nanoseconds now);

 private:
  std::optional<Span> cover(Nanoseconds from, Nanoseconds until, Nanoseconds now);

  // These are in the output's time.
  Nanoseconds input_end_{};  ///< Of the last frame or gap.
  Nanoseconds end_{};        ///< Of the last frame or picture.
  /// Added to the clock's time, it gives the present. It is set while the input is behind the pictures.
  std::optional<Nanoseconds> clock_offset_;
  Nanoseconds shift_{};  ///< What is added to the input's timestamps.
  bool covering_ = false;
};

}  // namespace thermal
