// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/negotiation.hpp"

#include <algorithm>
#include <tuple>

#include "base/error.hpp"
#include "base/text.hpp"
#include "capture/pixel_formats.hpp"

namespace thermal::v4l2 {
namespace {

constexpr uint32_t kMostTelemetryRows = 4;

std::string offered(const Node& node) {
  std::vector<std::string> names = names_of(node.fourccs(), fourcc_name);
  constexpr size_t kMost = 12;
  const bool more = names.size() > kMost;
  names.resize(std::min(names.size(), kMost));
  return join(names) + (more ? " and more" : "");
}

/// With no model set, the module can be identified only if the node lists a known model's frame size.
NodeFormat recognise_listed_size(Node& node, const Config& config) {
  std::optional<NodeFormat> found;
  bool several = false;
  for (const uint32_t fourcc : node.fourccs()) {
    for (const NodeFormat& format : node.fixed_sizes(fourcc)) {
      // Ignore sizes of image-only layouts, because webcams also list sizes such as 720x576.
      if (!carries_frames(format, config) ||
          !carried_by(config.layouts, *transport_of(format), config.stream).front().has_temperature()) {
        continue;
      }
      several = several || (found && transport_of(*found)->rows != transport_of(format)->rows);
      if (!found) found = format;
    }
  }
  const NodeFormat format = found && !several ? node.set_format(*found) : node.format();
  // Accept any lossless format: the decoder may find sync codes in it, or will report what it saw.
  if (transport_of(format) && config.fourcc.value_or(format.fourcc) == format.fourcc) return format;
  refuse(cat(node.path(), " is set to ", format.text(),
             ", which tells nothing of the module. Set model, and format unless it is the model's first; for "
             "other 16-bit counts, as from a T2S+, set format=y16."));
}

}  // namespace

std::optional<Transport> transport_of(const NodeFormat& format) {
  const PixelFormat* samples = find_pixel_format(format.fourcc);
  if (samples == nullptr || format.width == 0 || format.height == 0) return std::nullopt;
  Transport transport{format.width * samples->pixel_bytes(), static_cast<int>(format.height),
                      samples->samples};
  if (format.field == V4L2_FIELD_INTERLACED_TB || format.field == V4L2_FIELD_SEQ_TB) {
    transport.fields = Fields::TopFirst;
  }
  if (format.field == V4L2_FIELD_INTERLACED_BT || format.field == V4L2_FIELD_SEQ_BT) {
    transport.fields = Fields::BottomFirst;
  }
  return transport;
}

bool carries_frames(const NodeFormat& format, const Config& config) {
  const auto transport = transport_of(format);
  if (!transport || config.fourcc.value_or(format.fourcc) != format.fourcc) return false;
  const std::vector<Layout>& layouts = config.layouts;
  const auto layout = unambiguous(carried_by(layouts, *transport, config.stream), config.stream);
  // If only the byte count matches another format of the model, the size is probably an old setting.
  return layout && find_pixel_format(format.fourcc)->keeps_all_of(*layout) &&
         (layout->packing->format == layouts.front().packing->format ||
          (suits(*layout, transport->samples) && layout->lines() == transport->rows));
}

bool may_carry_codes(const NodeFormat& format, const Config& config) {
  const auto transport = transport_of(format);
  if (!transport || config.fourcc.value_or(format.fourcc) != format.fourcc ||
      config.stream.sync == Sync::External) {
    return false;
  }
  return config.stream.sync == Sync::Embedded ||
         std::ranges::any_of(config.layouts, [&](const Layout& layout) {
           return layout.packing->codes == Codes::Usual && transport->rows >= layout.lines() &&
                  transport->row_bytes > layout.line_bytes();
         });
}

std::optional<NodeFormat> format_for(const Node& node, const Layout& layout, std::optional<uint32_t> fourcc,
                                     std::string* refusal) {
  const std::vector<uint32_t> available = node.fourccs();
  for (const PixelFormat& samples : pixel_formats_for(layout)) {
    if (fourcc.value_or(samples.fourcc) != samples.fourcc ||
        std::ranges::find(available, samples.fourcc) == available.end()) {
      continue;
    }
    // Try each field mode: a receiver may offer only alternate fields, or only deinterlaced frames.
    for (const uint32_t field : {V4L2_FIELD_INTERLACED, V4L2_FIELD_ALTERNATE, V4L2_FIELD_NONE}) {
      if (layout.fields == Fields::Progressive && field != V4L2_FIELD_NONE) continue;
      const NodeFormat wanted{samples.fourcc,
                              static_cast<uint32_t>(layout.line_bytes() / samples.pixel_bytes()),
                              static_cast<uint32_t>(layout.lines()), field};
      const NodeFormat granted = node.try_format(wanted);
      if (granted.same_picture(wanted)) return granted;
      if (refusal != nullptr && refusal->empty()) {
        *refusal = cat("asked for ", wanted.text(), ", it offers ", granted.text());
      }
    }
  }
  return std::nullopt;
}

std::vector<Layout> forms_of_first_format(const Config& config, std::optional<bool> has_525_lines) {
  std::vector<Layout> layouts = config.layouts;
  const auto first = unambiguous(layouts, config.stream);
  std::erase_if(layouts, [&](const Layout& layout) {
    return !first || layout.packing->format != first->packing->format || !layout.has_size();
  });
  std::ranges::stable_sort(layouts, {}, [&](const Layout& layout) {
    return std::tuple(config.fourcc && !suits(layout, find_pixel_format(*config.fourcc)->samples),
                      has_525_lines && *has_525_lines != (layout.height == 480));
  });
  return layouts;
}

int picture_rows(const NodeFormat& format, const std::vector<NodeFormat>& listed) {
  uint32_t least = format.height;
  for (const NodeFormat& size : listed) {
    if (size.width == format.width && size.height + kMostTelemetryRows >= format.height)
      least = std::min(least, size.height);
  }
  return static_cast<int>(least);
}

NodeFormat with_telemetry(const NodeFormat& format, const std::vector<NodeFormat>& listed, int rows) {
  const auto least = static_cast<uint32_t>(picture_rows(format, listed));
  auto wanted = std::ranges::find_if(listed, [&](const NodeFormat& size) {
    return size.width == format.width && size.height == least + rows;
  });
  // A Lepton 2 has three rows where a Lepton 3 has two.
  if (wanted == listed.end() && rows > 0) {
    wanted = std::ranges::find_if(listed, [&](const NodeFormat& size) {
      return size.width == format.width && size.height > least && size.height <= least + kMostTelemetryRows;
    });
  }
  return wanted != listed.end() ? *wanted : format;
}

NodeFormat switch_to_words(Node& node, const Config& config) {
  NodeFormat format = node.format();
  const std::vector<uint32_t> available = node.fourccs();
  for (const PixelFormat& samples : pixel_formats_for(config.layouts.front())) {
    if (carries_frames(format, config)) break;
    if (config.fourcc.value_or(samples.fourcc) == samples.fourcc &&
        std::ranges::count(available, samples.fourcc) > 0) {
      format = node.set_format({samples.fourcc, format.width, format.height});
    }
  }
  if (!carries_frames(format, config)) {
    refuse(cat(node.path(), " has no format that passes 16-bit counts unchanged. It offers ", offered(node),
               ". Check pixel-format, and that this is the camera's raw node."));
  }
  const NodeFormat wanted =
      with_telemetry(format, node.fixed_sizes(format.fourcc), config.stream.telemetry());
  return wanted.same_picture(format) ? format : node.set_format(wanted);
}

NodeFormat negotiate(Node& node, const Config& config) {
  const std::vector<Layout> layouts = forms_of_first_format(config, node.has_525_lines());
  // A camera with a header lists a size of its own making.
  if (layouts.empty() || config.stream.wrapping_bytes() != 0) return recognise_listed_size(node, config);

  std::string refusal;
  for (const Layout& layout : layouts) {
    const auto wanted = format_for(node, layout, config.fourcc, &refusal);
    if (!wanted) continue;
    const NodeFormat granted = node.set_format(*wanted);
    if (granted.same_picture(*wanted)) return granted;
    refusal = cat("asked for ", wanted->text(), ", it gave ", granted.text());
  }
  if (refusal.empty()) {
    refuse(cat(node.path(), " has no format that passes ", layouts.front().properties(), " unchanged",
               config.fourcc ? " as " + fourcc_name(*config.fourcc) : "", ". It offers ", offered(node),
               ". Check pixel-format, or use the receiver's raw node."));
  }
  refuse(cat(node.path(), " cannot give the size of ", layouts.front().properties(), ": ", refusal,
             ". Check model and format, and set that size in the sensor's driver."));
}

}  // namespace thermal::v4l2
