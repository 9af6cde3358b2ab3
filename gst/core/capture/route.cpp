// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/route.hpp"

#include <algorithm>

#include "capture/failures.hpp"
#include "capture/graph/bus_codes.hpp"
#include "capture/graph/kernel_graph.hpp"
#include "capture/pixel_formats.hpp"

namespace thermal::v4l2 {
namespace {

using media::PadFormat;
using media::Which;

bool contains(const std::vector<uint32_t>& all, uint32_t one) {
  return std::ranges::find(all, one) != all.end();
}

uint32_t frame_height(const PadFormat& format) {
  return format.height * (format.field == V4L2_FIELD_ALTERNATE ? 2 : 1);
}

}  // namespace

std::unique_ptr<Route> Route::of(Node& node, const Config& config) {
  for (auto& graph : media::KernelGraph::all()) {
    const auto entity = graph->find_node(node.number());
    if (!entity) continue;
    std::vector<media::Path> paths = paths_to(*graph, *entity);
    if (paths.empty() && node.needs_graph()) {
      throw Error(Error::Kind::NotFound, cat("No source leads to '", graph->entities()[*entity].name, "' (",
                                             node.path(), "). Set device=auto; ", kListNodes, "."));
    }
    if (paths.empty() || !graph->format(paths.front().front().source, Which::Active)) break;
    return std::make_unique<Route>(node, config, std::move(graph), std::move(paths.front()));
  }
  return nullptr;
}

// Idle branches are cut only if the node has V4L2_CAP_IO_MC. Other drivers manage their own links.
Route::Route(Node& node, const Config& config, std::unique_ptr<media::Graph> graph, media::Path path)
    : node_(node),
      config_(config),
      graph_(std::move(graph)),
      path_(std::move(path)),
      setup_(*graph_, path_,
             {config.configure_graph, node.needs_graph(), config.log, config.stream.bit_shift != 0}) {}

PadFormat Route::source_format() const {
  return graph_->format(path_.front().source, Which::Active).value_or(PadFormat{});
}

std::optional<NodeFormat> Route::last_picture() const {
  return in_memory(graph_->format(path_.back().source, Which::Active).value_or(PadFormat{}));
}

std::optional<NodeFormat> Route::in_memory(const PadFormat& format) const {
  const media::BusCode* code = media::find_bus_code(format.code);
  if (code == nullptr) return std::nullopt;
  NodeFormat picture{fourcc_named(code->fourccs.front()), format.width, frame_height(format), format.field};
  if (config_.fourcc) {
    // The same bytes, in the samples that the user has asked for.
    picture.width = static_cast<uint32_t>(picture.width * find_pixel_format(picture.fourcc)->pixel_bytes() /
                                          find_pixel_format(*config_.fourcc)->pixel_bytes());
    picture.fourcc = *config_.fourcc;
  }
  return picture;
}

std::vector<uint32_t> Route::fourccs_for(uint32_t code) const {
  const media::BusCode* known = media::find_bus_code(code);
  if (known == nullptr) return {};
  std::vector<uint32_t> offered = node_.fourccs(code);
  if (offered.empty()) offered = node_.fourccs();
  std::vector<uint32_t> fourccs;
  for (const char* name : known->fourccs) {
    if (name != nullptr && contains(offered, fourcc_named(name))) fourccs.push_back(fourcc_named(name));
  }
  // From 16 lines, sun6i-csi grants packed formats too, but nothing shows that the chip can write them.
  const bool splits_words = node_.driver() == "sun6i-csi" && std::string_view(known->name).ends_with("_1X16");
  if (known->samples != media::BusCode::Samples::Yuv || !(fourccs.empty() || splits_words)) return fourccs;
  for (const uint32_t planes :
       {V4L2_PIX_FMT_NV16, V4L2_PIX_FMT_NV61, V4L2_PIX_FMT_NV16M, V4L2_PIX_FMT_NV61M}) {
    if (contains(offered, planes)) return {planes};
  }
  return fourccs;
}

std::optional<PadFormat> Route::source_format_for(const Layout& layout) const {
  const media::Pad source = path_.front().source;
  const PadFormat present = source_format();
  std::vector<std::pair<PixelFormat, uint32_t>> choices;
  std::vector<uint32_t> codes = graph_->codes(source);
  codes.push_back(present.code);
  for (const PixelFormat& samples : pixel_formats_for(layout)) {
    for (const uint32_t code : codes) {
      if (config_.fourcc.value_or(samples.fourcc) == samples.fourcc &&
          contains(fourccs_for(code), samples.fourcc)) {
        choices.emplace_back(samples, code);
      }
    }
  }
  // Prefer the current bus code, because it selects the CSI-2 data type or the pins that the module uses.
  std::stable_partition(choices.begin(), choices.end(),
                        [&](const auto& choice) { return choice.second == present.code; });

  for (const auto& [samples, code] : choices) {
    PadFormat wanted = present;
    wanted.code = code;
    wanted.width = static_cast<uint32_t>(layout.line_bytes() / samples.pixel_bytes());
    wanted.height = layout.lines() / (present.field == V4L2_FIELD_ALTERNATE ? 2 : 1);
    PadFormat granted = wanted;
    if (graph_->set_format(source, Which::Trial, granted) == 0 && granted.code == code &&
        granted.width == wanted.width && frame_height(granted) == static_cast<uint32_t>(layout.lines())) {
      return granted;
    }
  }
  return std::nullopt;
}

bool Route::resize_source() {
  for (const Layout& layout : forms_of_first_format(config_, node_.has_525_lines())) {
    const auto wanted = source_format_for(layout);
    if (!wanted) continue;
    const auto granted = setup_.set_source(*wanted);
    if (!granted) {
      // Such a receiver configures the source itself when the node's format is set.
      throw media::LinkMismatch(cat("'", source().name, "' does not let itself be set to ", wanted->text(),
                                    ". Declare that size in the device tree."));
    }
    if (wanted->takes(*granted)) return true;
  }
  return false;
}

NodeFormat Route::connect() {
  const PadFormat last = setup_.connect();
  const std::string link = graph_->text(path_.back());
  const std::vector<uint32_t> fourccs = fourccs_for(last.code);
  if (fourccs.empty() && !config_.fourcc) {
    throw media::LinkMismatch(
        cat("The link ", link, " carries ", last.text(), ", and ", node_.path(),
            " has no format that keeps those bytes. Declare the source with another bus code. ",
            media::kBusCodeAdvice));
  }
  NodeFormat wanted = in_memory(last).value_or(NodeFormat{});
  wanted.fourcc = config_.fourcc ? *config_.fourcc : fourccs.front();
  wanted.colorspace = last.colorspace;
  const NodeFormat present = node_.format();
  // A receiver with both YUV orders swaps the bytes for one of them. So that byte-swap has a fixed meaning,
  // keep the order that is already set, or else use UYVY.
  if (config_.stream.byte_swap && !config_.fourcc && contains(fourccs, V4L2_PIX_FMT_UYVY)) {
    const bool is_set = contains(fourccs, present.fourcc) && present.width == wanted.width;
    wanted.fourcc = is_set ? present.fourcc : V4L2_PIX_FMT_UYVY;
  }
  // Keep a bytesperline that was set before, for example with v4l2-ctl.
  if (present.same_picture(wanted)) wanted.bytes_per_line = present.bytes_per_line;
  NodeFormat granted = node_.set_format(wanted);
  // Some receivers report each alternate field as a progressive frame. Describe them as the fields they are.
  const uint32_t field = source_format().field;
  if (field == V4L2_FIELD_ALTERNATE && last.field != field && granted.field == V4L2_FIELD_NONE) {
    granted.height *= 2;
    wanted.height *= 2;
  }
  if (granted.field == V4L2_FIELD_NONE) granted.field = field;
  if (granted.same_picture(wanted)) return granted;
  refuse(cat("The link ", link, " carries ", last.text(), ", but asked for ", wanted.text(), ", ",
             node_.path(), " gives ", granted.text(),
             ". Check pixel-format, or use the receiver's raw node."));
}

bool Route::has_code_for(uint32_t fourcc) const {
  return contains(fourccs_for(source_format().code), fourcc);
}

bool Route::has_size_of(const NodeFormat& format) const {
  const PadFormat source = source_format();
  const auto sent = picture();
  return frame_height(source) == format.height &&
         (sent ? transport_of(*sent)->row_bytes == transport_of(format)->row_bytes
               : source.width == format.width);
}

std::optional<SampleFormat> Route::order_before_swap(const NodeFormat& format) const {
  const media::BusCode* code = media::find_bus_code(source_format().code);
  const uint32_t last = graph_->format(path_.back().source, Which::Active).value_or(source_format()).code;
  // If the node offers both YUV orders, it may only relabel the bytes, so we cannot assume a swap.
  if (code == nullptr || code->samples != media::BusCode::Samples::Yuv ||
      fourccs_for(last) != std::vector{format.fourcc} || find_pixel_format(format.fourcc)->has_planes()) {
    return std::nullopt;
  }
  const uint32_t sent = fourcc_named(code->fourccs.front());
  return sent != format.fourcc ? std::optional(find_pixel_format(sent)->samples) : std::nullopt;
}

media::LinkMismatch Route::misfit() const {
  const std::string sends = cat("'", source().name, "' sends ", source_format().text());
  const auto layout = unambiguous(config_.layouts, config_.stream);
  if (!layout) {
    return media::LinkMismatch{
        sends + ", which tells nothing of the module. Set model, and format unless it is the model's first."};
  }
  if (!layout->has_size()) {
    return media::LinkMismatch{sends +
                               ", which does not hold whole 16-bit counts. Set format=lvcmos for 14 bits, or "
                               "else width and height."};
  }
  std::vector<Layout> fitting;
  if (const auto format = picture()) fitting = carried_by(candidates({}), *transport_of(*format), {});
  return media::LinkMismatch{cat(
      sends, " and cannot be set to the ", layout->lines(), " rows of ", layout->line_bytes(), " bytes of ",
      layout->properties(), config_.fourcc ? " as " + fourcc_name(*config_.fourcc) : "",
      ". Change the size in the overlay",
      fitting.empty() ? ", or check model and format" : ", or set one of: " + list_properties(fitting), ".")};
}

Error Route::start_failure(const NodeFormat& format, int error) const {
  const PadFormat last = graph_->format(path_.back().source, Which::Active).value_or(source_format());
  if (error != EBUSY && !contains(fourccs_for(last.code), format.fourcc)) {
    return {Error::Kind::Settings,
            cat("The link ", graph_->text(path_.back()), " carries ", last.text(), ", which ", node_.path(),
                " does not capture as ", fourcc_name(format.fourcc), ". Leave pixel-format unset.")};
  }
  if (error != EBUSY && node_.needs_graph() && node_.fourccs(last.code).empty()) {
    return {Error::Kind::Settings,
            cat("The link ", graph_->text(path_.back()), " carries ", last.text(), ", which ", node_.path(),
                " does not capture. Declare the source with another bus code. ", media::kBusCodeAdvice)};
  }
  if (const auto links = links_in_the_way(*graph_, path_, true); error == EPIPE && !links.empty()) {
    return {Error::Kind::Settings,
            cat(node_.path(), " does not start, and the link ", graph_->text(links.front()),
                " is in the way. Leave configure-graph on, or disable it with media-ctl.")};
  }
  return v4l2::start_failure(node_.path(), error, text());
}

}  // namespace thermal::v4l2
