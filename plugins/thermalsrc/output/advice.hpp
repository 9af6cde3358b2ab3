// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <span>

#include "thermalsrc/output/output_caps.hpp"

// What users are told when a pad and what is linked to it do not go together.
namespace thermal {

/// Throws if the pad leads to an element, and none of the layouts has anything for it.
void check_carried(GstPad* pad, PadKind kind, std::span<const Layout> layouts);
/// For a push that has failed with `flow`.
Error push_failure(GstPad* pad, PadKind kind, const FrameFormat& format, GstFlowReturn flow);
Error nothing_linked();
/// For an image pad that is linked while a recording plays.
Error file_has_no_image(bool is_only_pad);

enum class DropReason {
  Slow,     ///< Downstream takes fewer frames than come.
  Blocked,  ///< It takes none.
  Ended,    ///< It has returned EOS.
  Absent,   ///< It was unlinked or stopped for a while.
  Late,     ///< It takes every frame, but each long after its capture. Nothing is dropped.
};

/// For a live input, whose other pad goes on.
Error loss_warning(PadKind kind, DropReason reason);
/// For an input that is not live, whose other pad must wait.
Error hold_up_warning(PadKind kind);

}  // namespace thermal
