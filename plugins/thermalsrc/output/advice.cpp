// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/output/advice.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "thermalsrc/output/peer.hpp"

namespace thermal {
namespace {

const char* other_pad_name(PadKind kind) {
  return pad_name(kind == PadKind::Image ? PadKind::Temperature : PadKind::Image);
}

}  // namespace

void check_carried(GstPad* pad, PadKind kind, std::span<const Layout> layouts) {
  const auto has_kind = [&](const Layout& layout) { return carries(layout, kind); };
  if (std::ranges::any_of(layouts, has_kind) || !real_peer(pad)) return;
  const auto formats_of = [&](const Model* model) {
    std::vector<std::string> formats;
    for (const Layout& layout : candidates({.model = model})) {
      if (has_kind(layout)) formats.emplace_back(name_of(layout.packing->format));
    }
    return join(formats);
  };
  const Layout& layout = layouts.front();
  const std::string own_formats = formats_of(layout.model);
  refuse(cat("The ", pad_name(kind), " pad is linked, but format=", name_of(layout.packing->format),
             " carries no ", pad_name(kind), kind == PadKind::Temperature ? ", only a picture" : "",
             ". Link only the ", other_pad_name(kind), " pad, or ",
             own_formats.empty() ? "use a module that sends one of: " + formats_of(nullptr)
                                 : "switch the module to one of: " + own_formats,
             "."));
}

Error push_failure(GstPad* pad, PadKind kind, const FrameFormat& format, GstFlowReturn flow) {
  const std::string subject = cat("What is linked to the ", pad_name(kind), " pad ");
  if (flow != GST_FLOW_NOT_NEGOTIATED || gst_pad_peer_query_accept_caps(pad, caps_of(kind, format).get())) {
    return {
        Error::Kind::Stream,
        cat(subject, "has failed (", gst_flow_get_name(flow),
            "). See its own message, or run with GST_DEBUG=3; the pad starts again when it is linked anew.")};
  }
  const GstVideoInfo info = video_info(kind, format);
  return {Error::Kind::Stream,
          cat(subject, "does not take ", GST_VIDEO_INFO_NAME(&info), " in ", info.width, "x", info.height,
              " at ", info.fps_n, "/", info.fps_d, ". ",
              kind == PadKind::Image
                  ? "Put videoconvert after the pad, and remove any filter on size or rate."
                  : "Put thermalpalette after the pad for a picture, or avenc_ffv1 for a recording.")};
}

Error nothing_linked() {
  return {Error::Kind::Settings,
          "Neither pad leads to a sink. Link the image pad, the temperature pad, or both."};
}

Error file_has_no_image(bool is_only_pad) {
  return {Error::Kind::Settings,
          cat("The image pad is linked, but this file gives only temperatures",
              is_only_pad ? "" : ", so that pad ends at once",
              ". For a picture, link 'thermalsrc name=t t.temperature ! thermalpalette'.")};
}

Error loss_warning(PadKind kind, DropReason reason) {
  if (reason == DropReason::Late) {
    return {Error::Kind::Stream,
            cat("The ", pad_name(kind),
                " pad has been more than a second late ever since what is linked to it stalled. "
                "For a live picture or alarms, set max-queue-time, such as 500000000. A recording loses "
                "nothing by it.")};
  }
  constexpr std::array kCauses = {
      "is too slow. Make it faster, or lower its rate with videorate",
      "takes nothing. Read from it; if it waits in a muxer for another stream, put 'queue leaky=downstream' "
      "before that, or whatever shares its tee stands still too",
      "has ended. It starts again when it is linked anew",
      "was unlinked or stopped for a while. If that was meant, nothing need be done",
  };
  return {Error::Kind::Stream,
          cat("The ", pad_name(kind), " pad loses frames, because what is linked to it ",
              kCauses.at(static_cast<size_t>(reason)), ". The ", other_pad_name(kind),
              " pad is not affected, and stats counts them as ", pad_name(kind), "-dropped.")};
}

Error hold_up_warning(PadKind kind) {
  return {Error::Kind::Stream,
          cat("Nothing is taking frames from the ", pad_name(kind), " pad, which holds up the ",
              other_pad_name(kind), " pad too. Read from it, or put 'queue leaky=downstream' after it.")};
}

}  // namespace thermal
