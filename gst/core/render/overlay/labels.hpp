// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <unordered_map>

#include "measure/conversion.hpp"
#include "render/overlay/text_renderer.hpp"
#include "render/paint/canvas.hpp"

namespace thermal {

/// White text on a dark plate, which reads on any palette. Typesetting takes far longer than a frame may,
/// so each name and each digit is set once, and labels are put together from those.
class Labels {
 public:
  struct Label {
    std::vector<const Sprite*> pieces;
    int width = 0;
    int height = 0;
  };

  /// Without a typesetter, labels are empty.
  explicit Labels(std::unique_ptr<TextRenderer> text_renderer) : text_renderer_(std::move(text_renderer)) {}

  /// Ends the life of all labels made before.
  void begin_frame(const Surface& surface);
  Label make(const std::string& text);
  /// `name` may be empty.
  Label make(const std::string& name, double value, const Conversion& conversion, bool with_unit);
  /// Offers places for a label, the best first. `key` is the same for it in every frame.
  void propose(std::string key, Label label, std::vector<Point> places);
  /// No label covers this.
  void reserve(const Rect& area) { taken_.push_back(area); }
  /// Draws each label, moved into the picture, at the place that it had in the frame before if that is still
  /// free, and else at its first free one. One that has none is left out; those with only one place come
  /// first, then earlier ones.
  void end_frame();
  /// At this even point, whatever is there.
  void draw(const Label& label, Point at) const;

  [[nodiscard]] int text_size() const { return size_; }

 private:
  struct Proposal {
    std::string key;
    Label label;
    std::vector<Point> places;
  };

  void add(Label& label, const std::string& text);
  bool draw_if_free(const Proposal& proposal, size_t place);

  std::unique_ptr<TextRenderer> text_renderer_;
  Surface surface_;
  int size_ = 0;
  std::unordered_map<std::string, Sprite> sprites_;
  std::vector<Rect> taken_;
  std::vector<Proposal> proposals_;
  std::unordered_map<std::string, size_t> places_;  ///< Which one each label had last.
};

}  // namespace thermal
