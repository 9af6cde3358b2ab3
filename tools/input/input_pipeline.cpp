// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/input_pipeline.hpp"

#include "common/stream_options.hpp"
#include "common/termination.hpp"

namespace thermal::tool {
namespace {

constexpr std::array kSimSceneNames = {"room", "fire"};

std::vector<Option> thermalsrc_options() {
  return {{"wait-for-device", nullptr, "Wait for a camera that is not there yet"},
          {"timeout", "MS", "The camera counts as lost after this time without a frame"},
          {"is-live", nullptr, "The FIFO is a camera: stamp its frames by the clock"},
          {"sim-scene", "NAME", "What sim shows: " + listed(kSimSceneNames)}};
}

}  // namespace

std::vector<Option> pipeline_input_options() {
  std::vector<Option> options = thermalsrc_options();
  for (const Option& option : input_options()) options.push_back(option);
  return options;
}

InputPipeline::InputPipeline(const Arguments& arguments, Purpose purpose)
    : input_(arguments.operands.front(), arguments),
      is_live_(input_.kind == InputKind::Fifo ? arguments.has("is-live") : input_.is_live()),
      seconds_(arguments.seconds("seconds", 0.001)) {
  if (input_.kind != InputKind::Recording) {
    add_thermalsrc(arguments,
                   purpose == Purpose::Recording ? "metadata-rows=true" : "max-queue-time=500000000");
  } else {
    for (const Option& option : thermalsrc_options()) {
      if (arguments.has(option.name))
        refuse(
            cat("--", option.name, " is for cameras, and ", input_.path, " is a recording. Leave it out."));
    }
    last_ = recording_.emplace(input_, pipeline_, purpose == Purpose::Recording).element();
  }
  if (seconds_.count() == 0) return;
  add_buffer_probe(source_ != nullptr ? source_ : last_, source_ != nullptr ? "temperature" : "src",
                   [this](GstPad* /*pad*/, GstBuffer* buffer) { return limit(buffer); });
  // A module can take this long to start.
  if (is_live_) deadline_ = Clock::now() + seconds_ + std::chrono::seconds(15);
}

void InputPipeline::add_thermalsrc(const Arguments& arguments, const std::string& properties) {
  source_ = pipeline_.add(nullptr, "thermalsrc", properties);
  const bool is_device = input_.kind == InputKind::Node || input_.kind == InputKind::Simulator;
  set_property(source_, is_device ? "device" : "location", input_.path);
  choice<int>(arguments, "sim-scene", kSimSceneNames);
  // Input has checked the values. Numbers are written anew, since GStreamer reads 010 as 8 and 0,5 not at
  // all.
  for (const Option& option : pipeline_input_options()) {
    const std::string name = option.name;
    if (!arguments.has(name) || name == "framerate") continue;
    const GType type = g_object_class_find_property(G_OBJECT_GET_CLASS(source_), option.name)->value_type;
    set_property(source_, name,
                 type == G_TYPE_BOOLEAN  ? "true"
                 : type == G_TYPE_INT    ? cat(arguments.integer(name, 0, G_MAXINT, 0))
                 : type == G_TYPE_DOUBLE ? cat(arguments.number(name, -G_MAXDOUBLE, G_MAXDOUBLE))
                                         : arguments.text(name));
  }
  if (input_.rate.numerator > 0)
    set_property(source_, "framerate", cat(input_.rate.numerator, "/", input_.rate.denominator));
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
  if (source_ != nullptr && !candidates(input_.stream).front().has_temperature()) source_pad_ = "image";
}

GstPadProbeReturn InputPipeline::limit(GstBuffer* buffer) {
  if (!first_time_) {
    first_time_ = GST_BUFFER_PTS(buffer);
    // No frame shows that the time is over if the camera is lost by then.
    if (is_live_) deadline_ = Clock::now() + seconds_ + std::chrono::seconds(1);
  }
  // Matroska rounds times to a millisecond.
  if (Nanoseconds(GST_CLOCK_DIFF(*first_time_, GST_BUFFER_PTS(buffer))) + std::chrono::microseconds(500) <
      seconds_)
    return GST_PAD_PROBE_OK;
  deadline_ = Clock::time_point();
  return GST_PAD_PROBE_DROP;
}

uint64_t InputPipeline::dropped() const {
  if (source_ == nullptr) return 0;
  GstStructure* stats = nullptr;
  g_object_get(source_, "stats", &stats, nullptr);
  const Owned<GstStructure> owned(stats);
  guint64 on_both_pads = 0;
  guint64 on_this_pad = 0;
  gst_structure_get_uint64(stats, "dropped", &on_both_pads);
  gst_structure_get_uint64(stats, "temperature-dropped", &on_this_pad);
  return on_both_pads + on_this_pad;
}

void InputPipeline::run(const std::function<bool()>& tick, Milliseconds interval) {
  constexpr auto kTypes =
      static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  const Interrupt& interrupt = termination();
  pipeline_.play();
  for (std::optional<Clock::time_point> last_chance; !last_chance || Clock::now() < *last_chance;) {
    const Owned<GstMessage> message(
        gst_bus_timed_pop_filtered(pipeline_.bus(), Nanoseconds(interval).count(), kTypes));
    const GstMessageType type = message ? GST_MESSAGE_TYPE(message.get()) : GST_MESSAGE_UNKNOWN;
    if (type == GST_MESSAGE_ERROR) throw Error(Error::Kind::Io, text_of(message.get()));
    if (type == GST_MESSAGE_WARNING) warn(text_of(message.get()));
    const bool goes_on = tick();
    if (type == GST_MESSAGE_EOS || !goes_on) return;
    if (last_chance || !(interrupt.is_raised() || Clock::now() >= deadline_.load())) continue;
    // The frames that are on their way get through in front of the EOS, unless something blocks them.
    gst_element_send_event(pipeline_.get(), gst_event_new_eos());
    last_chance = Clock::now() + std::chrono::seconds(2);
  }
}

}  // namespace thermal::tool
