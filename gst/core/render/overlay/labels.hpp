// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <unordered_map>

#include "measure/conversion.hpp"
#include "render/overlay/text_renderer.hpp"
#include "render/paint/canvas.hpp"

namespace thermal {

/// Draws white text on a dark background, which is readable on any palette. Rendering text is too slow to do
/// for each frame, so each name and digit is rendered once, and labels are assembled from those.
class Labels {
 public:
  struct Label {
    std::vector<const Sprite*> pieces;
    int width = 0;
    int height = 0;

    void append(const Label& more) {
      pieces.insert(pieces.end(), more.pieces.begin(), more.pieces.end());
      width += more.width;
    }
  };

  /// Without a text renderer, labels are empty.
  explicit Labels(std::unique_ptr<TextRenderer> text_renderer) : text_renderer_(std::move(text_renderer)) {}

  /// Invalidates all labels made before.
  void begin_frame(const Surface& surface);
  Label make(const std::string& text);
  /// A text that may be as wide as the picture.
  Label make_line(const std::string& text);
  /// ASCII text that changes often.
  Label make_figures(const std::string& text);
  /// `name` may be empty.
  Label make(const std::string& name, double value, const Conversion& conversion, bool with_unit);
  /// Queues a label with its possible positions, the best first. `key` identifies it across frames.
  void propose(std::string key, Label label, std::vector<Point> places);
  /// Queues a label that is always drawn, on top of all others: at the first of the places that lies in the
  /// picture.
  void propose_first(Label label, const std::vector<Point>& places);
  /// Keeps labels out of this area for the current frame.
  void reserve(const Rect& area) { taken_.push_back(area); }
  /// Draws each label at its position from the previous frame if that is free, or else at its first free
  /// position, clamped to the picture. A label with no free position is left out. Labels with only one
  /// position have priority, then those proposed earlier.
  void end_frame();
  /// Draws a label at once, without checking for overlap. Both coordinates must be even.
  void draw(const Label& label, Point at) const;

  [[nodiscard]] int text_size() const { return size_; }

 private:
  struct Proposal {
    std::string key;
    Label label;
    std::vector<Point> places;
  };

  void add(Label& label, const std::string& text, bool is_line = false);
  [[nodiscard]] Rect area_at(const Label& label, Point place) const;
  bool draw_if_free(const Proposal& proposal, size_t place);

  std::unique_ptr<TextRenderer> text_renderer_;
  Surface surface_;
  int size_ = 0;
  std::unordered_map<std::string, Sprite> sprites_;
  std::vector<Rect> taken_;
  std::vector<Proposal> proposals_;
  std::optional<std::pair<Label, Point>> first_;
  std::unordered_map<std::string, size_t> places_;  ///< The index of each label's last position.
};

}  // namespace thermal
