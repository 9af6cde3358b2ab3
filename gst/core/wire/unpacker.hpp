// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/bytes.hpp"
#include "base/plane.hpp"
#include "simd/kernels.hpp"
#include "wire/filler.hpp"
#include "wire/telemetry.hpp"

namespace thermal {

/// Where a frame goes. A plane without data is not copied.
struct FramePlanes {
  Plane image;
  Plane temperature;
};

struct FrameInfo {
  const Layout& layout;
  bool embedded_sync;
  uint64_t lost_before;  ///< Frames dropped since the previous one.
  bool repeated;         ///< The temperatures equal the previous frame's.
  ByteView extra;        ///< The module's own parameters, if the format has any.
  Filler filler;
  std::optional<Telemetry> telemetry;
};

/// Lines for the rows `first_row`, `first_row + row_step` and so on, with their bytes as on the wire.
struct LineRun {
  const uint8_t* data;
  size_t stride;
  int count;
  int first_row;     ///< Negative rows are left out.
  int row_step = 1;  ///< 2 for a field.

  [[nodiscard]] const uint8_t* line(int index) const { return data + index * stride; }
  /// The lines for so many rows from `first` on, which becomes row 0.
  [[nodiscard]] LineRun within(int first, int rows) const;
};

class FrameSink {
 public:
  virtual ~FrameSink() = default;
  /// Called again without end_frame() if the frame turns out to be damaged.
  virtual FramePlanes begin_frame(const Layout& layout) = 0;
  virtual void end_frame(const FrameInfo& frame) = 0;
  virtual void frames_dropped(uint64_t /*count*/, const char* /*reason*/) {}
};

/// Splits the lines of a frame into a sink's planes, and counts what was delivered and dropped.
///
/// It does not prefetch: on a Zen 5 that is about a twentieth slower, whether the planes are cached or not.
class Unpacker {
 public:
  Unpacker(FrameSink& sink, int bit_shift) : sink_(sink), bit_shift_(bit_shift) {}

  /// The header becomes the start of the frame's `extra`.
  void begin(const Layout& layout, ByteView header = {});
  void lines(const LineRun& run);
  void end(bool embedded_sync, const std::optional<Telemetry>& telemetry = {});
  void drop(uint64_t frames, const char* reason);

  /// Of the frame whose lines have all been given.
  [[nodiscard]] bool is_filler() const { return filler_.result() != Filler::None; }
  [[nodiscard]] uint64_t frames() const { return frames_; }
  [[nodiscard]] uint64_t dropped() const { return dropped_; }
  [[nodiscard]] uint64_t dropped_since_frame() const { return dropped_since_frame_; }

 private:
  /// `words_at` leads from the start of each line to the temperatures of its row.
  void split(const LineRun& run, bool image, std::optional<size_t> words_at);
  void keep_extra(const LineRun& run);

  FrameSink& sink_;
  const simd::Kernels& kernels_ = simd::best();
  int bit_shift_;
  std::optional<Layout> layout_;
  FramePlanes planes_;
  Bytes extra_;
  FillerCheck filler_;
  simd::Digest digest_;
  std::optional<simd::Digest> previous_digest_;
  uint64_t frames_ = 0;
  uint64_t dropped_ = 0;
  uint64_t dropped_since_frame_ = 0;
};

}  // namespace thermal
