// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "wire/recognition.hpp"
#include "wire/unpacker.hpp"

namespace thermal {

/// What was seen of a stream with codes, to explain why it gave no frame.
struct LineStats {
  uint64_t blanking_lines = 0;
  uint64_t active_lines = 0;
  std::optional<Raster> unknown;  ///< The last frame from blanking to blanking that fitted no layout.
  int unknown_in_a_row = 0;
  /// Its lines fit a layout but their count does not, as after damage.
  bool unknown_has_known_lines = false;
};

/// Assembles lines into frames, and outputs only complete frames.
///
/// While the layout is known, lines go straight to the sink's planes. Otherwise they are buffered until the
/// end of the frame shows the layout, so that no frame is lost to format detection.
class FrameAssembler : public LineScanner::Listener {
 public:
  FrameAssembler(std::vector<Layout> layouts, int stride, Unpacker& unpacker)
      : layouts_(std::move(layouts)), stride_(stride), unpacker_(unpacker) {}

  [[nodiscard]] bool expects(const LineShape& shape) const override;
  void take(const Lines& lines) override;
  void gap() override;
  /// Call when the input ends or restarts. A frame cut off by that is not counted as damaged.
  void finish();

  [[nodiscard]] const LineStats& line_stats() const { return line_stats_; }
  /// How many frames fit between the last delivered one and `position`. An estimate until two were seen.
  [[nodiscard]] uint64_t frames_before(uint64_t position) const;

 private:
  struct ScannedFrame {
    Raster raster;
    bool after_blanking = false;  ///< Vertical blanking came before it, so its start is not missing.
    bool closed = false;          ///< Blanking follows its latest line.
    bool direct = false;          ///< Its lines go to the unpacker, not to `kept`.
    int field = 0;
    Bytes kept;
    uint64_t end = 0;
  };

  void begin_frame(const Lines& lines);
  void add_lines(const Lines& lines);
  [[nodiscard]] bool is_progressive(const LineShape& shape) const;
  /// False unless the lines so far are a whole frame.
  bool end_field(const Lines& lines);
  [[nodiscard]] bool needs_confirmation(const Layout& layout) const;
  void deliver_kept(const ScannedFrame& frame, const Layout& layout);
  void deliver(const ScannedFrame& frame, const Layout& layout);
  void count_frames_in_gap(const ScannedFrame& frame, const Layout& layout);
  void discard_frame();
  void count_damage();

  std::vector<Layout> layouts_;
  int stride_;
  Unpacker& unpacker_;

  std::optional<Layout> layout_;  ///< The layout of the last frame delivered.
  std::optional<Raster> raster_;  ///< The raster of that frame.
  bool trusted_ = false;          ///< Nothing has gone wrong since that frame.
  ScannedFrame frame_;
  bool in_frame_ = false;
  bool after_blanking_ = false;
  bool damaged_ = false;  ///< Lines were discarded, and the drop has not been counted yet.
  std::optional<ScannedFrame> unconfirmed_;
  std::array<uint16_t, 2> last_words_{};  ///< The last word of each of the two latest lines.
  uint16_t last_frame_word_ = 0;
  std::optional<uint64_t> last_end_;
  uint64_t frame_period_ = 0;
  LineStats line_stats_;
};

}  // namespace thermal
