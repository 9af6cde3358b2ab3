// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/handles.hpp"

namespace thermal {

inline bool is_upstream_live(GstPad* sink_pad) {
  const Owned<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(sink_pad, query.get()))
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

}  // namespace thermal
