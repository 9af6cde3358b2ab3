// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/descriptor.hpp"

namespace thermal {

/// Keeps an element's timestamps rising although it adds pictures of its own while no frames come.
///
/// The frames that follow may belong to the time that those pictures have covered. A backlog, or the copies
/// with which videorate fills a hole, come in a burst, and are dropped until they have caught up. A source
/// that counts its timestamps never catches up, so its frames are moved after the pictures.
class OutputTimeline {
 public:
  struct Span {
    Nanoseconds start;
    Nanoseconds duration;
  };

  /// The output's timestamp for an input frame, or nothing if it must be dropped. `now` is the clock's time.
  std::optional<Nanoseconds> place(Span frame, Nanoseconds now);
  /// Upstream has announced a gap. Returns the part of it that is not yet covered, in the output's time. For
  /// a camera, that reaches a little into the future, since a sink drops pictures that are late.
  std::optional<Span> cover_gap(Span gap, Nanoseconds now, bool is_camera);
  /// Likewise, if no frame or gap has come from a camera for so long.
  std::optional<Span> cover_silence(Nanoseconds silence, Nanoseconds now);

 private:
  std::optional<Span> cover(Nanoseconds from, Nanoseconds until, Nanoseconds now, bool is_camera);

  // These are in the output's time.
  Nanoseconds input_end_{};  ///< Of the last frame or gap.
  Nanoseconds end_{};        ///< Of the last frame or picture, without the part that is in the future.
  Nanoseconds earliest_{};   ///< For the next timestamp. It is after that part.
  /// Output timestamp minus running time. It is set while the input is behind the pictures.
  std::optional<Nanoseconds> clock_offset_;
  Nanoseconds shift_{};  ///< What is added to the input's timestamps.
  bool covering_ = false;
};

}  // namespace thermal
