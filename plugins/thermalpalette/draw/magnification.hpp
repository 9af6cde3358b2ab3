// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/video/video.h>

#include <atomic>
#include <optional>
#include <string>

#include "thermalpalette/input/row_trim.hpp"

namespace thermal {

/// Keeps the size of the output in step with `magnify` and any metadata rows, as far as downstream allows.
class Magnification {
 public:
  explicit Magnification(GstBaseTransform* element) : element_(element) {}

  /// The caps that the other pad can have while the pad of this direction has `caps`. Any thread may call it.
  [[nodiscard]] Owned<GstCaps> opposite(GstPadDirection direction, const GstCaps* caps) const;
  /// Whether these sizes go together. They are then in force.
  bool accept(const GstVideoInfo& input, const GstVideoInfo& output);
  /// Renegotiates for another factor, or warns once that downstream does not take it.
  void follow(int wanted);
  /// Call it before new input caps are set. Only a frame shows whether it has metadata rows, so they are
  /// presumed if downstream takes no other size.
  void presume_rows(const GstCaps* input);
  /// Renegotiates if the frame's picture has another size than was presumed. Throws if downstream refuses it.
  void follow_picture(const GstVideoInfo& input, const Rect& picture);
  /// Posts an error if the size is why downstream takes nothing that these input caps give.
  void explain_refusal(const GstCaps* input) const;
  void reset() {
    in_force_ = refused_ = 0;
    trim_.set({}, {});
  }

  [[nodiscard]] int factor() const;

 private:
  [[nodiscard]] std::optional<std::string> size_problem(const GstCaps* input, int factor) const;

  GstBaseTransform* element_;
  std::atomic<int> in_force_ = 0;  ///< 0 before the first caps.
  int refused_ = 0;
  RowTrim trim_;
};

}  // namespace thermal
