// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/handles.hpp"

namespace thermal {

/// The pad of the element that a source pad leads to, beyond any ghost pads. Null if it leads nowhere, as one
/// that is only ghosted out of a bin does.
inline Owned<GstPad> real_peer(GstPad* pad) {
  Owned<GstPad> peer(gst_pad_get_peer(pad));
  while (peer && GST_IS_PROXY_PAD(peer.get())) {
    const Owned<GstProxyPad> beyond(gst_proxy_pad_get_internal(GST_PROXY_PAD(peer.get())));
    peer.reset(beyond ? gst_pad_get_peer(GST_PAD(beyond.get())) : nullptr);
  }
  return peer;
}

/// A pad forgets its stream when its element stops.
inline bool has_stream(GstPad* pad) {
  return pad != nullptr && Owned<GstEvent>(gst_pad_get_sticky_event(pad, GST_EVENT_STREAM_START, 0));
}

}  // namespace thermal
