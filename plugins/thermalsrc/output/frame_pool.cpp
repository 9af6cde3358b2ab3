// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/frame_pool.hpp"

#include <algorithm>

#include "thermalsrc/debug.hpp"

namespace thermal {
namespace {

struct Terms {
  guint size = 0;
  guint min = 0;
  guint max = 0;
  bool video_meta = false;
  GstAllocator* allocator = nullptr;
  GstAllocationParams params{};
};

bool activate(GstBufferPool* pool, GstCaps* caps, Terms terms) {
  terms.params.align |= kCacheLineMask;
  GstStructure* config = gst_buffer_pool_get_config(pool);
  gst_buffer_pool_config_set_params(config, caps, terms.size, terms.min, terms.max);
  gst_buffer_pool_config_set_allocator(config, terms.allocator, &terms.params);
  if (terms.video_meta) gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (!gst_buffer_pool_set_config(pool, config)) {
    // The pool has made a counter-offer.
    Owned<GstStructure> offer(gst_buffer_pool_get_config(pool));
    if (!gst_buffer_pool_config_validate_params(offer.get(), caps, terms.size, terms.min, terms.max) ||
        !gst_buffer_pool_set_config(pool, offer.release())) {
      return false;
    }
  }
  return gst_buffer_pool_set_active(pool, TRUE);
}

}  // namespace

FramePool::FramePool(PadKind kind, const FrameFormat& format)
    : format_(format), info_(video_info(kind, format)) {
  use_own(caps_of(kind, format).get(), {});
}

FramePool::FramePool(PadKind kind, const FrameFormat& format, GstPad* pad)
    : format_(format), info_(video_info(kind, format)) {
  const Owned<GstCaps> caps = caps_of(kind, format);
  const Owned<GstQuery> query(gst_query_new_allocation(caps.get(), TRUE));
  gst_pad_peer_query(pad, query.get());

  Terms terms;
  GstBufferPool* offered = nullptr;
  if (gst_query_get_n_allocation_pools(query.get()) > 0) {
    gst_query_parse_nth_allocation_pool(query.get(), 0, &offered, &terms.size, &terms.min, &terms.max);
  }
  pool_.reset(offered);
  if (gst_query_get_n_allocation_params(query.get()) > 0) {
    gst_query_parse_nth_allocation_param(query.get(), 0, &terms.allocator, &terms.params);
  }
  const Owned<GstAllocator> allocator(terms.allocator);
  terms.size = std::max<guint>(terms.size, info_.size);
  video_meta_ = gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr);
  terms.video_meta = video_meta_;

  const bool takes_offer = pool_ && activate(pool_.get(), caps.get(), terms);
  if (!takes_offer) use_own(caps.get(), terms.params);
  GST_INFO_OBJECT(pad, "Using %s pool %" GST_PTR_FORMAT ", %s video meta",
                  takes_offer ? "downstream's" : "our own", pool_.get(), video_meta_ ? "with" : "without");
}

FramePool::~FramePool() {
  gst_buffer_pool_set_active(pool_.get(), FALSE);
}

void FramePool::use_own(GstCaps* caps, GstAllocationParams params) {
  pool_.reset(gst_video_buffer_pool_new());
  activate(pool_.get(), caps, {static_cast<guint>(info_.size), 0, 0, video_meta_, nullptr, params});
}

Owned<GstBuffer> FramePool::acquire() const {
  GstBufferPoolAcquireParams no_wait{.flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT};
  GstBuffer* buffer = nullptr;
  return Owned<GstBuffer>(
      gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, &no_wait) == GST_FLOW_OK ? buffer : nullptr);
}

Owned<GstBuffer> FramePool::make_readable(Owned<GstBuffer> buffer) const {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer.get());
  if (video_meta_ || meta == nullptr || (meta->offset[0] == 0 && meta->stride[0] == info_.stride[0]))
    return buffer;

  Owned<GstBuffer> copy(gst_buffer_new_allocate(nullptr, info_.size, nullptr));
  {
    const MappedFrame from(info_, buffer.get(), GST_MAP_READ);
    const MappedFrame to(info_, copy.get(), GST_MAP_WRITE);
    GstVideoFrame target = to.get();
    gst_video_frame_copy(&target, &from.get());
  }
  gst_buffer_copy_into(copy.get(), buffer.get(), GST_BUFFER_COPY_METADATA, 0, -1);
  if (GstVideoMeta* stale = gst_buffer_get_video_meta(copy.get()))
    gst_buffer_remove_meta(copy.get(), &stale->meta);
  return copy;
}

}  // namespace thermal
