// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/input_pipeline.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "device/likely_layouts.hpp"

namespace thermal::tool {

InputPipeline::InputPipeline(const Input& input, Nanoseconds seconds, Warn warn)
    : input_(input), seconds_(seconds), warn_(std::move(warn)) {
  const auto take = [](GstBus* /*bus*/, GstMessage* message, gpointer self) {
    static_cast<InputPipeline*>(self)->take_message(Owned<GstMessage>(message).get());
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(pipeline_.bus(), take, this, nullptr);
  source_ = pipeline_.add(nullptr, "thermalsrc");
  set_properties(source_, input_.properties);
  set_property(source_, input_.is_device() ? "device" : "location", input_.path);
}

GstElement* InputPipeline::append(Owned<GstElement> element) {
  const bool follows_thermalsrc = last_ == nullptr;
  const std::vector<Layout> layouts = candidates(input_.stream);
  if (follows_thermalsrc && source_pad_ == std::string_view("temperature") &&
      std::ranges::none_of(layouts, &Layout::has_temperature)) {
    refuse(cat("The input is ", layouts.front().properties(),
               ", which is only a picture. Switch the module to a format with temperatures."));
  }
  last_ = pipeline_.add(last_, std::move(element));
  if (follows_thermalsrc) gst_element_link_pads(source_, source_pad_, last_, "sink");
  return last_;
}

void InputPipeline::allow_picture() {
  const auto layouts =
      input_.is_device() ? likely_layouts(input_.path, input_.stream) : candidates(input_.stream);
  if (!layouts.front().has_temperature()) source_pad_ = "image";
}

GstPadProbeReturn InputPipeline::limit(GstBuffer* buffer) {
  if (!first_time_) {
    first_time_ = GST_BUFFER_PTS(buffer);
    // No frame shows that the time is over if the camera is lost by then.
    if (input_.is_live) deadline_ = Clock::now() + seconds_ + std::chrono::seconds(1);
  }
  // Matroska rounds times to a millisecond.
  if (Nanoseconds(GST_CLOCK_DIFF(*first_time_, GST_BUFFER_PTS(buffer))) + std::chrono::microseconds(500) <
      seconds_)
    return GST_PAD_PROBE_OK;
  deadline_ = Clock::time_point();
  return GST_PAD_PROBE_DROP;
}

uint64_t InputPipeline::dropped() const {
  const Owned<GstStructure> stats = stats_of(source_);
  return count_in(stats.get(), "dropped") + count_in(stats.get(), cat(source_pad_, "-dropped").c_str());
}

void InputPipeline::take_message(GstMessage* message) {
  const GstMessageType type = GST_MESSAGE_TYPE(message);
  if (handler_ && handler_(message)) return;
  if (type == GST_MESSAGE_WARNING) warn_(text_of(message));
  if (type == GST_MESSAGE_ERROR) fail(error_of(message));
  if (type == GST_MESSAGE_EOS) end(std::nullopt);
}

void InputPipeline::end(const std::optional<Error>& failure) {
  const std::scoped_lock lock(mutex_);
  if (!failure_) failure_ = failure;
  has_ended_ = true;
  ended_.notify_all();
}

void InputPipeline::run(const Interrupt& interrupt, const std::function<bool()>& tick,
                        Milliseconds interval) {
  if (seconds_.count() > 0) {
    add_buffer_probe(source_, source_pad_,
                     [this](GstPad* /*pad*/, GstBuffer* buffer) { return limit(buffer); });
    // A module can take this long to start.
    if (input_.is_live) deadline_ = Clock::now() + seconds_ + std::chrono::seconds(15);
  }
  pipeline_.play();
  for (std::optional<Clock::time_point> last_chance; !last_chance || Clock::now() < *last_chance;) {
    std::unique_lock lock(mutex_);
    const bool has_ended = ended_.wait_for(lock, interval, [&] { return has_ended_; });
    lock.unlock();
    if (!tick() || has_ended) break;
    if (last_chance || !(interrupt.is_raised() || Clock::now() >= deadline_.load())) continue;
    // The frames that are on their way get through before the EOS, unless something blocks them.
    gst_element_send_event(pipeline_.get(), gst_event_new_eos());
    last_chance = Clock::now() + std::chrono::seconds(2);
  }
  pipeline_.stop();
  if (const std::scoped_lock lock(mutex_); failure_) throw Error(*failure_);
}

}  // namespace thermal::tool
