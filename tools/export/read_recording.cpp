// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/read_recording.hpp"

#include <atomic>
#include <filesystem>
#include <list>
#include <utility>

#include "common/report.hpp"
#include "common/termination.hpp"
#include "export/date.hpp"
#include "export/ffv1_guard.hpp"
#include "internal/input_plane.hpp"
#include "internal/stream_info.hpp"
#include "model/models.hpp"

namespace thermal::tool {
namespace {

/// filesrc ! matroskademux, and for each FFV1 track avdec_ffv1 ! fakesink. There is no queue, so the
/// demuxer's thread does all, and one frame is in memory at a time.
class RecordingReader {
 public:
  RecordingReader(std::string path, std::optional<int> track, const Calibrator& calibrator,
                  const FrameHandler& handler)
      : path_(std::move(path)), wanted_(track), calibrator_(calibrator), handler_(handler) {}
  RecordingReader(const RecordingReader&) = delete;
  RecordingReader& operator=(const RecordingReader&) = delete;
  ~RecordingReader() {
    gst_element_set_state(pipeline_, GST_STATE_NULL);
    gst_object_unref(pipeline_);
  }

  void run();

 private:
  struct Track {
    RecordingReader& reader;
    int number;
    StreamInfo stream;
    bool was_mentioned = false;
    Ffv1Guard guard;
    GstClockTime first_time = GST_CLOCK_TIME_NONE;
    GstClockTime latest_time = GST_CLOCK_TIME_NONE;
    int frames_without_rows = 0;         ///< Since the last that had them.
    std::optional<double> damaged_from;  ///< In seconds.
  };

  /// Keeps the first failure of a callback, for run() to throw.
  template <class Action>
  void guarded(Action action) {
    try {
      if (!done_) action();
    } catch (...) {
      failure_ = std::current_exception();
      done_ = true;
    }
  }

  GstElement* add(const char* factory, const char* package);
  void add_track(GstPad* pad);
  void take_event(Track& track, GstEvent* event);
  static bool take_packet(Track& track, GstBuffer* packet);
  void take_frame(Track& track, GstPad* pad, GstBuffer* buffer);
  WordPlane calibrated(const WordPlane& words);
  std::string wait_for_end();

  const std::string path_;
  const std::optional<int> wanted_;
  const Calibrator& calibrator_;
  const FrameHandler& handler_;
  GstElement* const pipeline_ = GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr)));
  double length_ = 1;
  std::atomic<bool> done_ = false;

  // The demuxer's thread has these until the pipeline has stopped.
  std::exception_ptr failure_;
  std::list<Track> tracks_;
  int video_tracks_ = 0;
  const Track* chosen_ = nullptr;
  std::optional<Date> date_;
  guint64 position_ = 0;
  FramePipeline frames_;
  std::vector<uint16_t> scratch_;
  std::vector<uint16_t> converted_;
};

GstElement* RecordingReader::add(const char* factory, const char* package) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (element == nullptr)
    throw Error(Error::Kind::NotFound,
                cat("Recordings need GStreamer's element ", factory, ". Install ", package, "."));
  gst_bin_add(GST_BIN(pipeline_), element);
  return element;
}

void RecordingReader::add_track(GstPad* pad) {
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  const std::string_view type =
      caps != nullptr ? gst_structure_get_name(gst_caps_get_structure(caps, 0)) : "";
  if (!std::string_view(GST_PAD_NAME(pad)).starts_with("video")) return;
  const int number = video_tracks_++;
  if (type != "video/x-ffv" || wanted_.value_or(number) != number) return;

  Track* track = &tracks_.emplace_back(Track{*this, number});
  GstElement* decoder = add("avdec_ffv1", "gstreamer1.0-libav");
  GstElement* sink = add("fakesink", "GStreamer anew");
  g_object_set(sink, "sync", FALSE, "async", FALSE, "signal-handoffs", TRUE, "enable-last-sample", FALSE,
               nullptr);
  g_signal_connect(sink, "handoff",
                   G_CALLBACK(+[](GstElement* /*sink*/, GstBuffer* buffer, GstPad* in, Track* own) {
                     own->reader.guarded([&] { own->reader.take_frame(*own, in, buffer); });
                   }),
                   track);
  const auto on_event = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto* own = static_cast<Track*>(data);
    own->reader.take_event(*own, gst_pad_probe_info_get_event(info));
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, on_event, track, nullptr);
  const auto on_packet = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    return take_packet(*static_cast<Track*>(data), gst_pad_probe_info_get_buffer(info)) ? GST_PAD_PROBE_OK
                                                                                        : GST_PAD_PROBE_DROP;
  };
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, on_packet, track, nullptr);
  gst_element_link(decoder, sink);
  gst_element_sync_state_with_parent(sink);
  gst_element_sync_state_with_parent(decoder);
  g_autoptr(GstPad) in = gst_element_get_static_pad(decoder, "sink");
  gst_pad_link(pad, in);
}

void RecordingReader::take_event(Track& track, GstEvent* event) {
  track.stream.take_event(event);
  if (GST_EVENT_TYPE(event) != GST_EVENT_TAG) return;
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event, &tags);
  g_autoptr(GstDateTime) time = nullptr;
  if (gst_tag_list_get_date_time(tags, GST_TAG_DATE_TIME, &time) && gst_date_time_has_second(time)) {
    g_autoptr(GDateTime) whole = gst_date_time_to_g_date_time(time);
    // A board without a clock starts in 1970.
    if (whole != nullptr && g_date_time_get_year(whole) > 2001) date_ = date_of(whole);
  }
}

/// Returns whether it may be decoded.
bool RecordingReader::take_packet(Track& track, GstBuffer* packet) {
  const bool is_first = !GST_CLOCK_TIME_IS_VALID(track.first_time);
  if (is_first) track.first_time = track.latest_time = GST_BUFFER_PTS(packet);
  const bool follows_loss = !is_first && GST_BUFFER_IS_DISCONT(packet);
  GstMapInfo map;
  if (!gst_buffer_map(packet, &map, GST_MAP_READ)) return false;
  const bool is_sound = track.guard.is_sound({map.data, map.size}, follows_loss);
  gst_buffer_unmap(packet, &map);
  if ((!is_sound || follows_loss) && !track.damaged_from) {
    track.damaged_from =
        static_cast<double>(GST_CLOCK_DIFF(track.first_time, track.latest_time)) / GST_SECOND;
  }
  track.latest_time = GST_BUFFER_PTS(packet);
  return is_sound;
}

void RecordingReader::take_frame(Track& track, GstPad* pad, GstBuffer* buffer) {
  if (track.was_mentioned) return;
  g_autoptr(GstCaps) caps = gst_pad_get_current_caps(pad);
  const auto info = grey16_info(caps);
  if (!info) return;
  track.stream.take_caps(caps);
  FrameInput input = track.stream.describe(buffer);
  const Rect size = input.picture.value_or(Rect{0, 0, info->width, info->height});
  if (size.width > kMaxSize || size.height > kMaxSize) return;
  if (chosen_ == nullptr) chosen_ = &track;
  if (chosen_ != &track) {
    track.was_mentioned = true;
    return warn(
        cat("This is track ", chosen_->number, ". For the other camera, add --track ", track.number, "."));
  }

  if (!input.picture) {
    ++track.frames_without_rows;
  } else if (const int unchecked = std::exchange(track.frames_without_rows, 0); unchecked > 0) {
    warn(cat(path_, " has metadata rows, but ", unchecked, " of its frames came before the first record. ",
             "Those could not be checked, and may be damaged: look at them before you trust them."));
  }
  const InputPlane mapped(*info, buffer, input.picture, scratch_);
  const WordPlane words = calibrated(*mapped.plane().as_words());
  input.pixels = words;
  input.calibration = calibrator_.calibration(input.calibration, UINT16_MAX);
  if (info->fps_n > 0) input.rate = {info->fps_n, info->fps_d};
  if (GST_BUFFER_PTS_IS_VALID(buffer))
    input.timestamp = Nanoseconds(GST_CLOCK_DIFF(track.first_time, GST_BUFFER_PTS(buffer)));

  InputFrame frame{frames_.process(input), words};
  // The file's own date changes when another program trims or joins it.
  if (input.picture) {
    frame.date = date_of(input.utc);
  } else if (date_) {
    frame.date = *date_ + std::chrono::floor<Milliseconds>(frame.time);
  }
  if (frame.status == FrameStatus::Damaged && !track.damaged_from)
    track.damaged_from = std::chrono::duration<double>(frame.time).count();
  frame.rate = static_cast<double>(info->fps_n) / info->fps_d;
  frame.progress = static_cast<double>(position_) / length_;
  done_ = !handler_(frame);
}

/// The words, or a converted copy if the user's calibration is not linear.
WordPlane RecordingReader::calibrated(const WordPlane& words) {
  if (!calibrator_.converts()) return words;
  converted_.clear();
  for (int y = 0; y < words.height; ++y)
    converted_.insert(converted_.end(), words.row(y), words.row(y) + words.width);
  calibrator_.convert({reinterpret_cast<uint8_t*>(converted_.data()), ptrdiff_t{2} * words.width},
                      words.width, words.height);
  return {converted_.data(), words.width, words.width, words.height};
}

/// Returns GStreamer's error, if any.
std::string RecordingReader::wait_for_end() {
  const Interrupt& interrupt = termination();
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline_);
  while (!done_ && !interrupt.is_raised()) {
    g_autoptr(GstMessage) message = gst_bus_timed_pop_filtered(
        bus, 20 * GST_MSECOND, static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR));
    if (message == nullptr) continue;
    g_autoptr(GError) error = nullptr;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) gst_message_parse_error(message, &error, nullptr);
    return error != nullptr ? error->message : "";
  }
  return "";
}

void RecordingReader::run() {
  length_ = static_cast<double>(std::filesystem::file_size(path_));
  GstElement* source = add("filesrc", "GStreamer anew");
  GstElement* demuxer = add("matroskademux", "gstreamer1.0-plugins-good");
  g_object_set(source, "location", path_.c_str(), nullptr);
  gst_element_link(source, demuxer);
  g_signal_connect(demuxer, "pad-added",
                   G_CALLBACK(+[](GstElement* /*demuxer*/, GstPad* pad, RecordingReader* self) {
                     self->guarded([&] { self->add_track(pad); });
                   }),
                   this);
  // A recording that was cut off has no duration, so progress goes by bytes.
  const auto on_read = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
    static_cast<RecordingReader*>(self)->position_ = info->offset + info->size;
    return GST_PAD_PROBE_OK;
  };
  g_autoptr(GstPad) bytes = gst_element_get_static_pad(source, "src");
  gst_pad_add_probe(bytes, static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BUFFER),
                    on_read, this, nullptr);

  gst_element_set_state(pipeline_, GST_STATE_PLAYING);
  const std::string error = wait_for_end();
  gst_element_set_state(pipeline_, GST_STATE_NULL);
  if (failure_) std::rethrow_exception(failure_);
  if (termination().is_raised()) return;
  if (chosen_ == nullptr) {
    throw Error(
        Error::Kind::Stream,
        video_tracks_ == 0 && !error.empty()
            ? cat(path_, " cannot be read as a recording. Check that it is whole. GStreamer says: ", error)
            : cat(path_, " has no frame of temperatures",
                  wanted_ ? cat(" in track ", *wanted_, ", counted from 0") : "",
                  ". Check that it is whole, and record the temperature pad through avenc_ffv1, with no "
                  "videoconvert in between."));
  }
  if (const auto from = chosen_->damaged_from) {
    warn(cat(path_, " is damaged, first after ", format_fixed(*from, 2),
             " s. The frames that this spoils were left out. Check the medium."));
  }
  if (!error.empty() && !done_) {
    throw Error(
        Error::Kind::Stream,
        cat(path_, " is damaged, and was read only up to there. Check the medium. GStreamer says: ", error));
  }
}

}  // namespace

void read_recording(const std::string& path, std::optional<int> track, const Calibrator& calibrator,
                    const FrameHandler& handler) {
  gst_init(nullptr, nullptr);
  RecordingReader(path, track, calibrator, handler).run();
}

}  // namespace thermal::tool
