// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstpushsrc.h>

#include <functional>
#include <memory>

#include "base/descriptor.hpp"
#include "thermalsrc/settings.hpp"
#include "thermalsrc/transport_caps.hpp"

namespace thermal {

/// Marks the first buffer of a file's repetition.
constexpr GstBufferFlags kBufferStartsAnew = GST_BUFFER_FLAG_RESYNC;

/// One of thermalsrc's own ways to get bytes. Only the streaming thread calls read().
class Input {
 public:
  struct Context {
    const Interrupt& interrupt;
    std::function<GstClockTime()> running_time;
  };

  struct Piece {
    GstFlowReturn flow = GST_FLOW_OK;
    Owned<GstBuffer> buffer;
    std::optional<Delivery> delivery;  ///< Unset for a byte stream.
    int queued_frames = 1;             ///< How many frames the input can hold back.
  };

  virtual ~Input() = default;
  /// Waits for the next buffer, which is valid until the next call. An interrupt gives GST_FLOW_FLUSHING.
  virtual Piece read(const Context& context) = 0;
  [[nodiscard]] virtual bool is_live() const { return true; }
  /// In bytes, for a regular file.
  [[nodiscard]] virtual std::optional<uint64_t> length() const { return std::nullopt; }
};

/// These throw if the input cannot be opened.
std::unique_ptr<Input> open_file(const SourceSettings& settings);
std::unique_ptr<Input> open_simulator(const SourceSettings& settings);

/// A source element that streams an Input. The reference is floating.
GstElement* make_input_element(std::unique_ptr<Input> input);

}  // namespace thermal
