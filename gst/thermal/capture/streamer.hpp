// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/bytes.hpp"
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
  };

  explicit Streamer(const Node& node);
  Streamer(const Streamer&) = delete;
  Streamer& operator=(const Streamer&) = delete;
  ~Streamer();

  /// Gives the last buffer back and takes the next. Nothing on an interrupt or at the deadline.
  std::optional<Buffer> next(Clock::time_point deadline, const Interrupt& interrupt);
  [[nodiscard]] int buffer_count() const { return static_cast<int>(mappings_.size()); }

 private:
  struct Unmap {
    size_t size;
    void operator()(uint8_t* memory) const;
  };

  void queue(uint32_t index) const;

  const Node& node_;
  std::vector<std::unique_ptr<uint8_t, Unmap>> mappings_;
  std::optional<uint32_t> lent_;
};

}  // namespace thermal::v4l2
