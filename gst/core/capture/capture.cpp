// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/capture.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "capture/cameras.hpp"
#include "wire/data_lines.hpp"

namespace thermal::v4l2 {

Capture::Capture(const std::string& path, const Config& config, const std::optional<NodeFormat>& known)
    : config_(config), node_(path, config.log), known_(known), identified_(model_of(node_, config.stream)) {
  if (identified_ == nullptr) return;
  config_.log(path, " is a camera of model ", identified_->name);
  config_.stream.model = identified_;
  config_.layouts = candidates(config_.stream);
}

void Capture::start(const Interrupt& interrupt) {
  node_.check_free();
  std::unique_ptr<Route> route = Route::of(node_, config_);
  std::optional<Error> suspect;
  try {
    if (route) set_up_route(*route, interrupt);
  } catch (const media::LinkMismatch& mismatch) {
    if (node_.needs_graph()) throw;
    // Many such receivers ignore their links, or set them when the node is given a format.
    config_.log("Leaving the graph to the node. ", mismatch.what());
    suspect = mismatch;
  }
  try {
    if (!route || suspect) set_up_node(interrupt);
    if (interrupt.is_raised()) return;
    if (has_temperature(format_) && !node_.stop_scaling(format_)) {
      refuse(
          cat(node_.path(), " scales or crops its input to ", format_.text(),
              ", which destroys temperatures. Set its input to that size, or use the receiver's raw node."));
    }
    if (suspect && has_temperature(format_) && !route->has_size_of(format_)) throw Error(*suspect);
    streamer_.emplace(node_);
  } catch (const Streamer::Refusal& refusal) {
    if (!route) throw;
    throw suspect ? *suspect : route->start_failure(format_, refusal.error);
  } catch (const Error& error) {
    throw suspect && error.kind() == Error::Kind::Settings ? *suspect : error;
  }
  rate_ = node_.rate();
  measures_rate_ = !rate_;
  declared_rate_ = route ? route->rate() : std::nullopt;
  builder_.emplace(format_, config_.stream.stride, restored_samples_.has_value());
  if (restored_samples_) config_.log("The receiver swaps each pair of bytes, so they are swapped back");
  config_.log("Streaming ", format_.text(), " from ", node_.path(), " into ", streamer_->buffer_count(),
              streamer_->is_cached() ? " cached buffers" : " buffers that are copied once");
}

void Capture::set_up_node(const Interrupt& interrupt) {
  // Beside Y16, a camera's other formats are its picture.
  if (config_.layouts.front().packing->format == Format::Y16 && !config_.fourcc &&
      std::ranges::count(node_.fourccs(), V4L2_PIX_FMT_Y16) > 0) {
    config_.fourcc = V4L2_PIX_FMT_Y16;
  }
  format_ = node_.format();
  // A camera that was unplugged comes back with its default format.
  if (known_ && !is_known(format_)) format_ = node_.set_format(*known_);
  if (!is_known(format_) && !config_.layouts.front().has_size()) format_ = switch_to_words(node_, config_);
  // A size without telemetry would do, but the first that the camera grants is better.
  const Model* model = config_.stream.model;
  if (!is_known(format_) && model != nullptr && model->telemetry != TelemetryKind::None)
    format_ = negotiate(node_, config_);
  if (config_.stream.telemetry() > 0)
    picture_rows_ = picture_rows(format_, node_.fixed_sizes(format_.fourcc));
  const bool keep = is_known(format_) || carries_frames(format_, config_) || shows_codes(format_, interrupt);
  if (keep || interrupt.is_raised()) return;
  format_ = negotiate(node_, config_);
  chosen_for_model_ = config_.names_module();
}

void Capture::set_up_route(Route& route, const Interrupt& interrupt) {
  const auto picture = route.picture();
  config_.log("The path is ", route.text(), ", and its source sends ", route.source_format().text());
  if (!picture || !(is_known(*picture) || carries_frames(*picture, config_))) {
    // A picture without temperatures may have been scaled or cropped on purpose.
    for (const auto& fitted : {route.last_picture(), std::optional(node_.format())}) {
      if (fitted && carries_frames(*fitted, config_) && !has_temperature(*fitted) &&
          !config_.layouts.front().has_temperature()) {
        return set_up_node(interrupt);
      }
    }
    const bool may_have_codes = picture && may_carry_codes(*picture, config_);
    if (may_have_codes) {
      format_ = route.connect();
      if (shows_codes(format_, interrupt) || interrupt.is_raised()) return;
    }
    chosen_for_model_ = route.resize_source();
    // Where the source stays as it is, the decoder says what else fits its frames.
    const bool named = config_.names_module();
    if (!chosen_for_model_ && !may_have_codes && (named || !picture)) throw route.misfit();
  } else if (config_.fourcc && !route.has_code_for(*config_.fourcc)) {
    route.resize_source();
  }
  format_ = route.connect();

  if (!config_.stream.byte_swap && has_temperature(format_))
    restored_samples_ = route.order_before_swap(format_);
}

bool Capture::has_temperature(const NodeFormat& format) const {
  const auto layouts = carried_by(config_.layouts, *transport_of(format), config_.stream);
  return !layouts.empty() && layouts.front().has_temperature();
}

/// Only the data tells a receiver that was set up to keep the codes from one at its default size.
bool Capture::shows_codes(const NodeFormat& format, const Interrupt& interrupt) {
  if (!may_carry_codes(format, config_)) return false;
  if (config_.stream.sync == Sync::Embedded) return true;
  try {
    Streamer streamer(node_);
    FrameBuilder builder(format, 0);
    DataLines lines(config_.stream.data_lines, config_.stream.byte_swap);
    const auto deadline = Clock::now() + Milliseconds(1000);
    for (int looked = 0; looked < 3; ++looked) {
      const auto buffer = streamer.next(deadline, interrupt);
      if (!buffer) break;
      if (const auto frame = builder.add(*buffer);
          frame && has_codes(lines.restore(frame->bytes), config_.stream))
        return true;
    }
  } catch (const Error&) {
    return false;  // A format that is not the sensor's may not even start.
  }
  return false;
}

std::optional<Capture::CapturedFrame> Capture::next(Clock::time_point deadline, const Interrupt& interrupt) {
  if (!streamer_) start(interrupt);
  while (const auto buffer = streamer_ ? streamer_->next(deadline, interrupt) : std::nullopt) {
    const auto frame = builder_->add(*buffer);
    if (!frame) continue;
    const auto age = age_of(*buffer);
    const uint64_t number =
        counter_.count(frame->sequence, Clock::now() - age.value_or(period()), age.has_value());
    // Most CSI and parallel receivers do not know their rate. The first frames are then spent on measuring
    // it, because caps that change later would upset a muxer.
    if (measures_rate_) {
      if (!counter_.has_measured()) continue;
      rate_ = counter_.rate(declared_rate_);
      measures_rate_ = false;
    }
    return CapturedFrame{frame->bytes, number, age.value_or(period())};
  }
  return std::nullopt;
}

/// Drivers' timestamps are believed only while they are near our own clock.
std::optional<Clock::duration> Capture::age_of(const Streamer::Buffer& buffer) const {
  if (!buffer.time) return std::nullopt;
  const Clock::duration age = Clock::now() - *buffer.time;
  return age > -period() && age < std::chrono::hours(1) ? std::optional(age) : std::nullopt;
}

Transport Capture::transport() const {
  Transport transport = *transport_of(format_);
  transport.model = identified_;
  transport.picture_rows = picture_rows_ < transport.rows ? picture_rows_ : 0;
  transport.samples = restored_samples_.value_or(transport.samples);
  // A carrier that was the only one to be had says nothing about the bus.
  if (chosen_for_model_ && config_.stream.format == Format::Auto &&
      !suits(config_.layouts.front(), transport.samples)) {
    transport.samples = SampleFormat::Unknown;
  }
  return transport;
}

}  // namespace thermal::v4l2
