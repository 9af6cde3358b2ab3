// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstpushsrc.h>

#include <functional>
#include <memory>

#include "base/descriptor.hpp"
#include "base/log.hpp"
#include "thermalsrc/input/input_caps.hpp"
#include "thermalsrc/settings.hpp"

namespace thermal {

/// Marks the first buffer of a file's repetition.
constexpr GstBufferFlags kBufferStartsAnew = GST_BUFFER_FLAG_RESYNC;
/// Marks a buffer that was captured while the pipeline was paused.
constexpr GstBufferFlags kBufferIsStale = GST_BUFFER_FLAG_DECODE_ONLY;

/// One of thermalsrc's own ways to get bytes. Only the streaming thread calls read().
class Input {
 public:
  struct Context {
    const Interrupt& interrupt;
    std::function<GstClockTime()> running_time;
  };

  struct Result {
    GstFlowReturn flow = GST_FLOW_OK;
    Owned<GstBuffer> buffer;
    std::optional<TransportFormat> caps;  ///< Unset for a byte stream.
  };

  virtual ~Input() = default;
  /// Waits for the next buffer, which is valid until the next call. An interrupt gives GST_FLOW_FLUSHING.
  virtual Result read(const Context& context) = 0;
  [[nodiscard]] virtual bool is_live() const { return true; }
  [[nodiscard]] virtual bool has_timestamps() const { return true; }
  /// Whether data piles up while nobody reads, as in a driver or a pipe.
  [[nodiscard]] virtual bool has_backlog() const { return is_live(); }
  [[nodiscard]] virtual bool can_seek() const { return false; }
  /// In bytes, for a regular file.
  [[nodiscard]] virtual std::optional<uint64_t> length() const { return std::nullopt; }
};

/// A buffer of the input's own memory. The decoder is done with it before the next read().
inline Owned<GstBuffer> lend(ByteView bytes) {
  return Owned<GstBuffer>(gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY,
                                                      const_cast<uint8_t*>(bytes.data()), bytes.size(), 0,
                                                      bytes.size(), nullptr, nullptr));
}

// These throw if the input cannot be opened.
std::unique_ptr<Input> open_file(const SourceSettings& settings);
/// For a source that reads its file by itself. Each buffer is empty, and lets it take a step. `position`
/// gives the end of its last frame.
std::unique_ptr<Input> open_steps(const SourceSettings& settings, std::function<GstClockTime()> position);
std::unique_ptr<Input> open_simulator(const SourceSettings& settings);

/// `on_loss` is told, by the streaming thread, each time that a device which has worked fails.
std::unique_ptr<Input> open_v4l2(const SourceSettings& settings, const Log& log, Warn warn,
                                 std::function<void(const Error&)> on_loss);

/// A source element that streams an Input. The reference is floating.
GstElement* make_input_element(std::unique_ptr<Input> input);

}  // namespace thermal
