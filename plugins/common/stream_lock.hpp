// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <memory>

namespace thermal {

using StreamLock = std::unique_ptr<GRecMutex, decltype(&g_rec_mutex_unlock)>;

/// Null if another thread has it.
inline StreamLock try_stream_lock(GstPad* pad) {
  return {GST_PAD_STREAM_TRYLOCK(pad) ? GST_PAD_GET_STREAM_LOCK(pad) : nullptr, g_rec_mutex_unlock};
}

}  // namespace thermal
