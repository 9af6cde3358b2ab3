// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/input/input_link.hpp"

namespace thermal {
namespace {

template <class Object>
std::vector<Owned<Object>> items_of(GstIterator* iterator) {
  std::vector<Owned<Object>> objects;
  for (GValue item = G_VALUE_INIT; gst_iterator_next(iterator, &item) == GST_ITERATOR_OK;
       g_value_unset(&item))
    objects.emplace_back(static_cast<Object*>(g_value_dup_object(&item)));
  gst_iterator_free(iterator);
  return objects;
}

bool adds_source_pads(GstElement* element) {
  for (const GList* item = gst_element_get_pad_template_list(element); item != nullptr; item = item->next) {
    auto* pad = GST_PAD_TEMPLATE(item->data);
    if (GST_PAD_TEMPLATE_DIRECTION(pad) == GST_PAD_SRC && GST_PAD_TEMPLATE_PRESENCE(pad) == GST_PAD_SOMETIMES)
      return true;
  }
  return false;
}

/// A file may also have sound, or a preview in a format that does not keep a module's bytes.
bool is_of_use(GstPad* pad) {
  const Owned<GstCaps> caps(gst_pad_query_caps(pad, nullptr));
  const Owned<GstCaps> useless(gst_caps_from_string(
      "audio/x-raw; text/x-raw; video/x-raw,format={I420,NV12,Y42B,Y444,I420_10LE,Y444_10LE}"));
  return !gst_caps_is_subset(caps.get(), useless.get());
}

/// The parser ghosts any pad that is still free, and so takes it from the link that is to come: the decoder's
/// sink pad in "matroskademux ! avdec_ffv1", or a pad inside decodebin.
void remove_wrong_ghosts(GstElement* bin) {
  for (const auto& pad : items_of<GstPad>(gst_element_iterate_pads(bin))) {
    const Owned<GstPad> target(
        GST_IS_GHOST_PAD(pad.get()) ? gst_ghost_pad_get_target(GST_GHOST_PAD(pad.get())) : nullptr);
    if (!target || (GST_PAD_IS_SRC(pad.get()) && GST_ELEMENT_PARENT(GST_PAD_PARENT(target.get())) == bin))
      continue;
    gst_ghost_pad_set_target(GST_GHOST_PAD(pad.get()), nullptr);
    gst_element_remove_pad(bin, pad.get());
  }
}

}  // namespace

InputLink::InputLink(GstElement* input, GstElement* decoder)
    : input_(input), sink_(gst_element_get_static_pad(decoder, "sink")) {
  watch(input);
  if (GST_IS_BIN(input) && watched_.empty()) {
    for (const auto& child : items_of<GstElement>(gst_bin_iterate_elements(GST_BIN(input))))
      watch(child.get());
    if (!watched_.empty()) remove_wrong_ghosts(input);
  }
  if (!gst_element_link_pads(input, nullptr, decoder, "sink") && watched_.empty()) {
    refuse(
        "The element in source has no free source pad. Give one that has, such as source=\"udpsrc "
        "port=5000\".");
  }
}

InputLink::~InputLink() {
  for (const auto& element : watched_) g_signal_handlers_disconnect_by_data(element.get(), this);
}

void InputLink::watch(GstElement* element) {
  if (!adds_source_pads(element)) return;
  watched_.emplace_back(GST_ELEMENT(gst_object_ref(element)));
  void (*on_pad)(GstElement*, GstPad*, InputLink*) = [](GstElement*, GstPad* pad, InputLink* self) {
    self->link_new_pad(pad);
  };
  g_signal_connect_after(element, "pad-added", G_CALLBACK(on_pad), this);
}

void InputLink::link_new_pad(GstPad* pad) const {
  if (!GST_PAD_IS_SRC(pad) || gst_pad_is_linked(pad) || !is_of_use(pad)) return;
  if (GST_PAD_PARENT(pad) == input_) {
    gst_pad_link(pad, sink_.get());
    return;
  }
  // The parser makes its delayed links only once, so after a restart they are made here.
  if (const Owned<GstPad> free(gst_bin_find_unlinked_pad(GST_BIN(input_), GST_PAD_SINK)); free) {
    gst_pad_link(pad, free.get());
    return;
  }
  if (!gst_pad_is_linked(sink_.get())) {
    GstPad* ghost = gst_ghost_pad_new_no_target(nullptr, GST_PAD_SRC);
    gst_element_add_pad(input_, ghost);
    gst_pad_link(ghost, sink_.get());
  }
  const Owned<GstPad> ghost(gst_pad_get_peer(sink_.get()));
  if (GST_IS_GHOST_PAD(ghost.get()) && !Owned<GstPad>(gst_ghost_pad_get_target(GST_GHOST_PAD(ghost.get()))))
    gst_ghost_pad_set_target(GST_GHOST_PAD(ghost.get()), pad);
}

}  // namespace thermal
