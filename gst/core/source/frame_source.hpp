// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "stream/frame.hpp"
#include "wire/unpacker.hpp"

namespace thermal {

/// Everything that the caps of a decoded frame depend on.
struct FrameFormat {
  Layout layout;
  Rate rate;  ///< 0 if a file does not say.
  std::optional<Calibration> calibration;
  bool metadata_rows = false;  ///< thermalsrc appends them to the temperatures.

  bool operator==(const FrameFormat&) const = default;
};

/// A frame as its source hands it on.
struct SourceFrame : DecodedFrame {
  std::optional<Nanoseconds> utc;  ///< The capture time since 1970, if it is stored with the frame.
  bool utc_is_certain = true;
  /// The real time since the source's first frame. It is more than `time` where a file has been cut or
  /// joined, and unset where it is not certain.
  std::optional<Nanoseconds> elapsed;
  bool repeated = false;  ///< The temperatures equal those of the frame before.
  bool embedded_sync = false;
  ByteView extra;  ///< The camera's telemetry.
};

struct FrameCounts {
  uint64_t frames = 0;
  uint64_t dropped = 0;
  uint64_t corrected = 0;
  uint64_t resyncs = 0;
  uint64_t skipped = 0;  ///< Filler before the first frame.
};

/// Which frames to give from now on.
struct Seek {
  Nanoseconds start{};
  std::optional<Nanoseconds> stop;  ///< The first time that is left out.
  /// The first frame is the one that is shown at `start`, or in a hole the next. A snap takes the nearest
  /// frame that begins on its side of `start`.
  enum class Snap { None, Before, After } snap = Snap::None;
  Nanoseconds interval{};  ///< Give one measurement in this time. 0 gives every frame.
};

/// Where frames come from: a camera's bytes, or a file that holds whole frames. One thread at a time uses it.
class FrameSource {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// Gives the memory for a frame. It is called again without end_frame() if the frame turns out damaged.
    virtual FramePlanes begin_frame(const FrameFormat& format) = 0;
    /// A camera's frame is whole and will be delivered, but has no status or time yet.
    virtual void frame_complete() {}
    virtual void end_frame(const SourceFrame& frame) = 0;
    /// If so, a frame with filler in place of temperatures is dropped. Otherwise its picture is of use.
    [[nodiscard]] virtual bool needs_temperatures() const { return true; }
    /// If so, a long search in a file is given up. A seek must follow before the next read().
    [[nodiscard]] virtual bool is_flushing() const { return false; }
    /// For the log.
    virtual void frames_dropped(uint64_t /*count*/, const char* /*reason*/) {}
    virtual void warn(const std::string& text) = 0;
  };

  virtual ~FrameSource() = default;
  /// Takes one step, in which the listener may get any number of frames. Returns false at the end. Throws if
  /// no frame can come.
  virtual bool read() = 0;
  /// The input is over. Throws if it held no frame.
  virtual void finish() {}
  /// Warns of what was wrong with the input as a whole. Call it once at the end, or on stopping early.
  virtual void warn_of_damage() {}
  /// Any thread may ask this.
  [[nodiscard]] virtual bool can_seek() const { return false; }
  virtual void seek(const Seek& /*wanted*/) {}
  /// Unset for a camera, and until a file has shown it.
  [[nodiscard]] virtual std::optional<Nanoseconds> duration() const = 0;
  [[nodiscard]] virtual FrameCounts counts() const = 0;
};

}  // namespace thermal
