// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/frame_writer.hpp"

namespace thermal {

Plane FrameWriter::begin(Output& output, const FrameFormat& format) {
  end();
  const auto demand = output.demand(kind_);
  if (!demand) return {};
  if (!spare_ || spare_->format() != format) spare_.emplace(kind_, format);
  if (demand->has_backlog) buffer_.reset(gst_buffer_new_allocate(nullptr, spare_->info().size, nullptr));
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
