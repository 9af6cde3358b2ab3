// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/monitor.hpp"

#include <csignal>
#include <filesystem>

#include "common/stream_options.hpp"
#include "common/termination.hpp"
#include "measure/conversion.hpp"
#include "media/capture_time.hpp"
#include "stream/blindness.hpp"

namespace thermal::tool {
namespace {

/// So many lines may wait for a slow reader.
constexpr size_t kMostLines = 10'000;

LineFormat format_of(const Arguments& arguments) {
  if (arguments.has("csv") && arguments.has("json")) refuse("Choose one of --csv and --json.");
  return arguments.has("csv")    ? LineFormat::Csv
         : arguments.has("json") ? LineFormat::Json
                                 : LineFormat::Table;
}

}  // namespace

std::vector<Option> reading_options() {
  return {
      {"regions", "LIST", "Areas and alarm limits, as in \"motor,x=10,y=20,width=40,height=30,above=80\""},
      {"unit", "NAME", listed(kUnitNames)},
      {"emissivity", "FRACTION", "The emissivity of the objects, from 0.01 to 1"},
      {"reflected-temperature", "DEGREES", "The temperature that the objects reflect, if it is not 20 C"},
      {"dead-pixels", "X,Y;...", "Pixels to leave out"}};
}

void set_reading_options(GstElement* palette, const Arguments& arguments) {
  choice<Unit>(arguments, "unit", kUnitNames);
  for (const char* name : {"regions", "unit", "dead-pixels"}) {
    if (arguments.has(name)) set_property(palette, name, arguments.text(name));
  }
  if (arguments.has("emissivity"))
    g_object_set(palette, "emissivity", arguments.number("emissivity", 0.01, 1), nullptr);
  if (arguments.has("reflected-temperature"))
    g_object_set(palette, "reflected-temperature", arguments.number("reflected-temperature", -500, 1e4),
                 nullptr);
}

std::vector<Option> measure_options() {
  std::vector<Option> options = {
      {"seconds", "SECONDS", "Stop after this time"},
      {"every", "SECONDS", "The time between readings. The default is 1, and 0 means every frame"},
      {"name", "TEXT", "The camera's name in each line. The default is INPUT"},
      {"csv", nullptr, "Print CSV"}};
  for (const auto& more : {reading_options(), pipeline_input_options()})
    options.insert(options.end(), more.begin(), more.end());
  return options;
}

Monitor::Monitor(InputPipeline& input, const Arguments& arguments)
    : input_(input),
      format_(format_of(arguments)),
      camera_(arguments.has("name") ? arguments.text("name")
                                    : std::filesystem::path(input.input().path).filename().string()) {
  // With a thread of its own, measuring does not hold up the decoder.
  if (input.input().kind == InputKind::Recording)
    input.append(make_element("queue", "max-size-buffers=4 max-size-time=0"));
  // Nobody sees the picture, so it is the cheapest.
  palette_ = input.append(make_element("thermalpalette", "agc=none post-messages=true"));
  input.append(make_element("fakesink", "sync=false async=false enable-last-sample=false"));
  set_reading_options(palette_, arguments);
  const Nanoseconds interval =
      arguments.has("every") ? arguments.seconds("every", 0) : std::chrono::seconds(1);
  g_object_set(palette_, "interval", static_cast<guint64>(interval.count()), nullptr);

  // A reader that has gone is then an error, after which a recording still ends in order.
  std::signal(SIGPIPE, SIG_IGN);
  add_buffer_probe(palette_, "sink", [this](GstPad* /*pad*/, GstBuffer* buffer) {
    take_frame(buffer);
    return GST_PAD_PROBE_OK;
  });
  // Messages are taken on the thread that posts them, so that the latest frame is theirs.
  const auto take = [](GstBus* /*bus*/, GstMessage* message, gpointer self) {
    const bool is_false = static_cast<Monitor*>(self)->is_false_blindness(message);
    if (!is_false && GST_MESSAGE_TYPE(message) != GST_MESSAGE_ELEMENT) return GST_BUS_PASS;
    const GstStructure* structure = gst_message_get_structure(message);
    if (!is_false && is_event(structure)) static_cast<Monitor*>(self)->take_message(structure);
    gst_message_unref(message);
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(input.pipeline().bus(), take, this, nullptr);
}

void Monitor::take_frame(GstBuffer* buffer) {
  const std::scoped_lock lock(mutex_);
  // A camera's seconds count from its first frame. Those of a file are its own times.
  first_time_ = first_time_.value_or(input_.is_live() ? GST_BUFFER_PTS(buffer) : 0);
  previous_ = std::exchange(
      latest_, {Nanoseconds(GST_CLOCK_DIFF(*first_time_, GST_BUFFER_PTS(buffer))), capture_time_of(buffer)});
  latest_arrival_ = Clock::now();
  streaming_thread_ = std::this_thread::get_id();
}

/// thermalpalette's timer takes 5 s without a frame for blindness. In a file that is only a slow disk.
bool Monitor::is_false_blindness(GstMessage* message) {
  const bool is_status = gst_message_has_name(message, "thermal-status");
  if (input_.input().is_live() || GST_MESSAGE_SRC(message) != GST_OBJECT(palette_)) return false;
  const std::scoped_lock lock(mutex_);
  if (is_status && std::exchange(is_falsely_blind_, false)) return true;
  if (std::this_thread::get_id() == streaming_thread_) return false;
  is_falsely_blind_ = is_falsely_blind_ || is_status;
  return is_status || (is_falsely_blind_ && GST_MESSAGE_TYPE(message) == GST_MESSAGE_WARNING);
}

bool Monitor::has_had_frame() const {
  const std::scoped_lock lock(mutex_);
  return first_time_.has_value();
}

/// Blindness begins between frames. All other messages belong to the latest frame.
Monitor::Stamp Monitor::stamp_of(const GstStructure* message) const {
  gboolean is_live = TRUE;
  gst_structure_get_boolean(message, "live", &is_live);
  if (is_live) return latest_;
  if (input_.is_live()) {
    return {first_time_ ? latest_.seconds + (Clock::now() - latest_arrival_) : Nanoseconds(),
            std::chrono::system_clock::now().time_since_epoch()};
  }
  if (latest_.seconds - previous_.seconds < Blindness::kLimit) return latest_;
  return {previous_.seconds + Blindness::kLimit,
          previous_.utc ? std::optional(*previous_.utc + Blindness::kLimit) : std::nullopt};
}

void Monitor::take_message(const GstStructure* message) {
  const std::scoped_lock lock(mutex_);
  // Readings are left out first, so that alarms still find room.
  if (input_.is_live() &&
      lines_.size() >= (gst_structure_has_name(message, "thermal-measurement") ? 1 : 2) * kMostLines) {
    ++unprinted_;
    return;
  }
  if (!std::exchange(has_heading_, true)) lines_.add(heading_of(format_, camera_));
  const Stamp stamp = stamp_of(message);
  lines_.add(line_of(format_, {message, camera_, date_of(stamp.utc), stamp.seconds}));
}

void Monitor::print() {
  has_failed_ = true;
  const bool is_done = lines_.flush(Clock::now() + Milliseconds(20));
  has_failed_ = false;
  // A file waits for a slow reader.
  if (!input_.is_live() && is_paused_ != (lines_.size() >= kMostLines)) {
    is_paused_ = !is_paused_;
    gst_element_set_state(input_.pipeline().get(), is_paused_ ? GST_STATE_PAUSED : GST_STATE_PLAYING);
  }
  std::unique_lock lock(mutex_);
  const uint64_t unprinted = is_done ? std::exchange(unprinted_, 0) : 0;
  lock.unlock();
  if (unprinted > 0)
    warn(cat(unprinted, " lines were left out, since nothing read them. Check the program that they go to."));
}

void Monitor::finish() {
  input_.pipeline().stop();
  // After a signal, a reader that has stalled is not waited for.
  while (!has_failed_ && !lines_.flush(Clock::now() + Milliseconds(500)) && !termination().is_raised()) {
  }
}

}  // namespace thermal::tool
