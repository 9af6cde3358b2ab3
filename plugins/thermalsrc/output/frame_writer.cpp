// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/frame_writer.hpp"

#include <sys/mman.h>

namespace thermal {
namespace {

/// Its memory goes back to the system when it is freed. malloc would keep that of a backlog for as long as
/// anything is allocated above it. Null if there is none.
Owned<GstBuffer> mapped_buffer(size_t size) {
  void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return nullptr;
  using Mapping = std::pair<void*, size_t>;
  const GDestroyNotify unmap = [](gpointer data) {
    const std::unique_ptr<Mapping> mapping(static_cast<Mapping*>(data));
    munmap(mapping->first, mapping->second);
  };
  return Owned<GstBuffer>(
      gst_buffer_new_wrapped_full({}, memory, size, 0, size, new Mapping(memory, size), unmap));
}

}  // namespace

Plane FrameWriter::begin(Output& output, const FrameFormat& format) {
  end();
  const auto demand = output.demand(kind_);
  if (!demand) return {};
  if (!spare_ || spare_->format() != format) spare_.emplace(kind_, format);
  if (demand->has_backlog) buffer_ = mapped_buffer(spare_->info().size);
  if (!buffer_ && demand->pool) buffer_ = demand->pool->acquire();
  if (!buffer_) buffer_ = spare_->acquire();
  if (!buffer_)
    throw Error(Error::Kind::Io, "No memory for a frame. Check that the pipeline lets go of its buffers.");

  const Fields fields = format.layout.fields;
  if (fields != Fields::Progressive) GST_BUFFER_FLAG_SET(buffer_.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (fields == Fields::TopFirst) GST_BUFFER_FLAG_SET(buffer_.get(), GST_VIDEO_BUFFER_FLAG_TFF);
  return mapped_.emplace(spare_->info(), buffer_.get(), GST_MAP_WRITE).plane(0);
}

Owned<GstBuffer> FrameWriter::end() {
  mapped_.reset();
  return std::move(buffer_);
}

}  // namespace thermal
