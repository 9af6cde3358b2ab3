// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "capture/node.hpp"

namespace thermal::v4l2 {

/// Streams from a node into mapped buffers, for as long as it lives.
class Streamer {
 public:
  struct Buffer {
    ByteView bytes;
    uint32_t sequence;
    uint32_t field;
    bool damaged;
    std::optional<Clock::time_point> time;  ///< Unset if the driver's clock is not ours.
    ByteView second_plane;                  ///< If that has memory of its own.
  };

  /// The driver would not start, although it took the format.
  struct Refusal : Error {
    Refusal(const Error& text, int number) : Error(text), error(number) {}
    int error;
  };

  explicit Streamer(const Node& node);

  /// Gives the last buffer back and takes the next. Nothing on an interrupt or at the deadline.
  std::optional<Buffer> next(Clock::time_point deadline, const Interrupt& interrupt);
  [[nodiscard]] int buffer_count() const { return static_cast<int>(mappings_[0].size()); }
  /// Whether the driver's buffers are known to be read through the processor's cache.
  [[nodiscard]] bool is_cached() const { return cached_; }

 private:
  struct Unmap {
    size_t size;
    void operator()(uint8_t* memory) const;
  };

  /// Stops the stream and frees the driver's buffers, without which the node takes no other format.
  struct Release {
    void operator()(const Node* node) const;
  };

  void queue(uint32_t index) const;

  // Buffers can only be freed once they are unmapped, so the order matters.
  std::unique_ptr<const Node, Release> node_;
  std::array<std::vector<std::unique_ptr<uint8_t, Unmap>>, 2> mappings_;  ///< By plane and buffer.
  bool cached_ = false;
  std::optional<uint32_t> lent_;
  std::array<Bytes, 2> copies_;
};

}  // namespace thermal::v4l2
