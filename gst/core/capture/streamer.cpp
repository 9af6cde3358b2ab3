// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/streamer.hpp"

#include <algorithm>

#include <sys/mman.h>

#include "base/text.hpp"
#include "capture/failures.hpp"

namespace thermal::v4l2 {
namespace {

constexpr uint32_t kBuffers = 6;

/// A v4l2_buffer that reads the same on both APIs.
struct Slot {
  Slot(const Node& node, uint32_t index)
      : raw{.index = index, .type = node.buffer_type(), .memory = V4L2_MEMORY_MMAP},
        multiplanar(node.is_multiplanar()) {
    if (!multiplanar) return;
    raw.m.planes = planes.data();
    raw.length = planes.size();
  }
  Slot(const Slot&) = delete;
  Slot& operator=(const Slot&) = delete;

  [[nodiscard]] size_t plane_count() const { return multiplanar ? raw.length : 1; }
  [[nodiscard]] size_t length(size_t i) const { return multiplanar ? planes.at(i).length : raw.length; }
  [[nodiscard]] size_t used(size_t i) const { return multiplanar ? planes.at(i).bytesused : raw.bytesused; }
  [[nodiscard]] off_t map_offset(size_t i) const {
    return multiplanar ? planes.at(i).m.mem_offset : raw.m.offset;
  }

  v4l2_buffer raw;
  std::array<v4l2_plane, 2> planes{};
  bool multiplanar;
};

}  // namespace

void Streamer::Unmap::operator()(uint8_t* memory) const {
  munmap(memory, size);
}

void Streamer::Release::operator()(const Node* node) const {
  uint32_t type = node->buffer_type();
  node->call(VIDIOC_STREAMOFF, &type);
  v4l2_requestbuffers none{0, type, V4L2_MEMORY_MMAP};
  node->call(VIDIOC_REQBUFS, &none);
}

Streamer::Streamer(const Node& node) : node_(&node), cached_(node.is_usb()) {
  v4l2_requestbuffers request{kBuffers, node.buffer_type(), V4L2_MEMORY_MMAP};
#ifdef V4L2_MEMORY_FLAG_NON_COHERENT
  request.flags = V4L2_MEMORY_FLAG_NON_COHERENT;
#endif
  node.require(VIDIOC_REQBUFS, &request, "get buffers from");
#ifdef V4L2_MEMORY_FLAG_NON_COHERENT
  // Kernels before 5.16 have the capability, but clear the flag.
  cached_ = cached_ || ((request.capabilities & V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS) != 0 &&
                        (request.flags & V4L2_MEMORY_FLAG_NON_COHERENT) != 0);
#endif
  for (uint32_t index = 0; index < request.count; ++index) {
    Slot slot(node, index);
    node.require(VIDIOC_QUERYBUF, &slot.raw, "get buffers from");
    for (size_t i = 0; i < slot.plane_count(); ++i) {
      void* memory =
          mmap(nullptr, slot.length(i), PROT_READ, MAP_SHARED, node.descriptor(), slot.map_offset(i));
      if (memory == MAP_FAILED) {
        throw Error(Error::Kind::Io,
                    cat("Cannot map the buffers of ", node.path(), ": ", system_message(errno),
                        ". Check the free memory, and the kernel's CMA size."));
      }
      mappings_.at(i).emplace_back(static_cast<uint8_t*>(memory), Unmap{slot.length(i)});
    }
    queue(index);
  }
  uint32_t type = node.buffer_type();
  if (const int error = node.call(VIDIOC_STREAMON, &type); error != 0) {
    throw Refusal(start_failure(node.path(), error, ""), error);
  }
}

void Streamer::queue(uint32_t index) const {
  Slot slot(*node_, index);
  node_->require(VIDIOC_QBUF, &slot.raw, "capture from");
}

std::optional<Streamer::Buffer> Streamer::next(Clock::time_point deadline, const Interrupt& interrupt) {
  if (lent_) queue(*lent_);
  lent_.reset();
  Slot slot(*node_, 0);
  for (;;) {
    if (interrupt.wait_readable(node_->descriptor(), deadline) != Interrupt::Wait::Ready) return std::nullopt;
    const int error = node_->call(VIDIOC_DQBUF, &slot.raw);
    if (error == 0) break;
    if (error != EAGAIN) throw call_failure(node_->path(), error, "capture from");
    // Some drivers poll as failed while they have no signal.
    if (!interrupt.sleep_until(Clock::now() + Milliseconds(5)) || Clock::now() > deadline) {
      return std::nullopt;
    }
  }

  Buffer buffer{{}, slot.raw.sequence, slot.raw.field, (slot.raw.flags & V4L2_BUF_FLAG_ERROR) != 0};
  for (size_t i = 0; i < slot.plane_count(); ++i) {
    const auto& mapping = mappings_.at(i).at(slot.raw.index);
    const size_t end = std::min(slot.used(i), mapping.get_deleter().size);
    ByteView& plane = i == 0 ? buffer.bytes : buffer.second_plane;
    plane = ByteView(mapping.get(), end).subspan(std::min<size_t>(slot.planes.at(i).data_offset, end));
    if (cached_) continue;
    // Each load from uncached memory costs a trip to the RAM, however narrow it is. The search for codes and
    // recognition read single bytes, and some more than once, so they get a copy that is made in wide loads.
    copies_.at(i).assign(plane.begin(), plane.end());
    plane = copies_.at(i);
  }
  if ((slot.raw.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) == V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC &&
      slot.raw.timestamp.tv_sec < INT32_MAX) {
    buffer.time = Clock::time_point(std::chrono::seconds(slot.raw.timestamp.tv_sec) +
                                    std::chrono::microseconds(slot.raw.timestamp.tv_usec));
  }
  if (cached_) {
    lent_ = slot.raw.index;
  } else {
    queue(slot.raw.index);
  }
  return buffer;
}

}  // namespace thermal::v4l2
