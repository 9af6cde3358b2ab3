// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/handles.hpp"

// What lies upstream of a sink pad.
namespace thermal {

inline bool is_upstream_live(GstPad* sink_pad) {
  const Owned<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(sink_pad, query.get()))
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

/// Whether the frames come from a regular file, which loses nothing by being read slowly. A FIFO is none.
inline bool is_upstream_file(GstPad* sink_pad) {
  const Owned<GstQuery> query(gst_query_new_uri());
  g_autofree gchar* uri = nullptr;
  if (gst_pad_peer_query(sink_pad, query.get())) gst_query_parse_uri(query.get(), &uri);
  g_autofree gchar* path = uri != nullptr ? g_filename_from_uri(uri, nullptr, nullptr) : nullptr;
  return path != nullptr && g_file_test(path, G_FILE_TEST_IS_REGULAR) && !is_upstream_live(sink_pad);
}

}  // namespace thermal
