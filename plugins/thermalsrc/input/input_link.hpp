// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <vector>

#include "media/handles.hpp"

namespace thermal {

/// Links an input element to the decoder for as long as it lives, also one whose pads appear only once it
/// runs, as those of a demuxer or of decodebin do.
class InputLink {
 public:
  /// Both elements are in the same bin. Throws if the input can have no source pad.
  InputLink(GstElement* input, GstElement* decoder);
  InputLink(const InputLink&) = delete;
  InputLink& operator=(const InputLink&) = delete;
  ~InputLink();

 private:
  void watch(GstElement* element);
  void link_new_pad(GstPad* pad) const;

  GstElement* input_;
  Owned<GstPad> sink_;
  std::vector<Owned<GstElement>> watched_;
};

}  // namespace thermal
