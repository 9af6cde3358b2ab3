// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/playback/recording_source.hpp"

#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "media/input_plane.hpp"

namespace thermal {

namespace {

/// Ends a search in the file.
struct Flushed : std::exception {};

}  // namespace

RecordingSource::RecordingSource(const std::string& path, Settings settings, Listener& listener)
    : path_(path),
      settings_(std::move(settings)),
      listener_(listener),
      file_(path),
      source_{file_.length().value_or(0),
              [this](uint64_t offset, size_t size) { return read_bytes(offset, size); }},
      header_(matroska::read_header(source_)) {
  gst_init(nullptr, nullptr);
  if (header_.tracks.empty()) {
    throw Error(Error::Kind::Stream, cat(path_,
                                         " cannot be read as a recording, since its header is damaged or cut "
                                         "off. Check that it is whole."));
  }
  const bool tracks_start_apart = choose_track();
  const Warn warn = [&listener](const std::string& text) { listener.warn(text); };
  if (header_.is_damaged) warn(cat(path_, " is damaged in its header. Check the medium."));
  const Nanoseconds period = track_->track().period;
  if (period >= std::chrono::microseconds(100))
    gst_video_guess_framerate(period.count(), &rate_.numerator, &rate_.denominator);
  losses_.emplace(path_, period, warn);
  clock_.emplace(RecordingClock::Facts{path_, header_.date, header_.muxer, period, tracks_start_apart,
                                       track_->first_packet().follows_loss, !settings_.has_start},
                 warn);
  is_open_ = true;
}

Bytes RecordingSource::read_bytes(uint64_t offset, size_t size) const {
  if (is_open_ && listener_.is_flushing()) throw Flushed();
  return file_.read_at(offset, size);
}

bool RecordingSource::choose_track() {
  constexpr int kMostTracks = 64;
  std::vector<std::pair<int, std::unique_ptr<TemperatureTrack>>> found;
  std::exception_ptr refusal;
  int videos = 0;
  for (const matroska::Track& track : header_.tracks) {
    const int number = track.is_video ? videos++ : kMostTracks;
    if (number >= kMostTracks || track.codec == matroska::Codec::Other) continue;
    try {
      if (auto opened = TemperatureTrack::open(source_, header_, track))
        found.emplace_back(number, std::move(opened));
    } catch (const Error&) {
      refusal = std::current_exception();
    }
  }
  std::ranges::sort(found, {}, [](const auto& entry) { return entry.second->first_packet().offset; });
  const auto chosen = std::ranges::find_if(
      found, [&](const auto& entry) { return settings_.track.value_or(entry.first) == entry.first; });
  if (chosen == found.end()) {
    if (refusal) std::rethrow_exception(refusal);
    throw Error(
        Error::Kind::Stream,
        cat(path_, " has no frame of temperatures",
            settings_.track ? cat(" in track ", *settings_.track, ", counted from 0") : "",
            ". If it holds only a picture, open it in a player. Otherwise check that it is whole, and record "
            "with thermal-tool record. A videoconvert before the encoder loses the temperatures."));
  }
  for (const auto& [number, other] : found) {
    if (!settings_.track && number != chosen->first)
      listener_.warn(cat("This is track ", chosen->first, ". For the other camera, set track=", number,
                         ", or add --track ", number, " in thermal-tool."));
  }
  const Nanoseconds apart =
      found.back().second->first_packet().time - found.front().second->first_packet().time;
  track_ = std::move(chosen->second);
  return std::chrono::abs(apart) > std::chrono::seconds(1);
}

void RecordingSource::seek(const Seek& wanted) {
  seek_ = wanted;
  schedule_ = FrameSchedule(wanted.start, wanted.interval);
  seeks_shown_frame_ = wanted.snap != Seek::Snap::After;
  must_move_ = true;
  for_clock_ = {};
  last_number_.reset();
  frames_ = {};
}

void RecordingSource::move_to(Nanoseconds position) {
  if (position <= position_) clock_->rewind();
  position_ = position;
  has_skipped_ = true;
  losses_->jump();
  track_->move_before(position);
}

bool RecordingSource::read() {
  try {
    return step();
  } catch (const Flushed&) {
    if (!has_read_first_) track_->rewind();
    must_move_ = true;
    return true;
  }
}

void RecordingSource::check_rest() {
  schedule_ = FrameSchedule(Nanoseconds::max());
  while (step()) {
  }
}

bool RecordingSource::end_pass() {
  losses_->note_end(track_->packets().ending());
  if (!has_read_first_) {
    throw Error(Error::Kind::Stream,
                cat("Every frame of ", path_, " is damaged. Check the medium, and copy the file again."));
  }
  if (!settings_.loops || std::exchange(pass_is_empty_, true)) return false;
  earlier_passes_ += std::max(*duration_, position_ + Milliseconds(1));
  move_to({});
  return true;
}

/// The frame that is shown at a time is the last one that has begun by then, unless it has ended too.
bool RecordingSource::is_wanted(Nanoseconds position) {
  const Nanoseconds time = earlier_passes_ + position;
  if (!seeks_shown_frame_) return time >= schedule_.next();
  const Nanoseconds period = track_->track().period;
  if (seek_.snap == Seek::Snap::None && period.count() > 0 && time + period <= seek_.start) return false;
  const auto next = track_->next_position();
  if (next && earlier_passes_ + *next <= seek_.start + FrameSchedule::kRounding / 2) return false;
  schedule_ = FrameSchedule(time, seek_.interval);
  seeks_shown_frame_ = false;
  return true;
}

bool RecordingSource::step() {
  if (!duration_) duration_ = track_->duration();
  // The first frame is always decoded, since the clock counts from it.
  if (has_read_first_ && std::exchange(must_move_, false)) {
    const bool repeats = settings_.loops && duration_->count() > 0;
    earlier_passes_ = repeats ? *duration_ * (seek_.start / *duration_) : Nanoseconds();
    pass_is_empty_ = false;
    move_to(std::max(schedule_.next() - earlier_passes_, Nanoseconds()));
  }
  const auto packet = track_->next();
  if (!packet) return end_pass();
  position_ = packet->position;
  if (seek_.stop && !must_move_ && earlier_passes_ + position_ >= *seek_.stop) return false;
  if (packet->follows_loss) losses_->note_loss();

  const bool wanted = !(must_move_ && seek_.start > position_) && is_wanted(position_);
  if (wanted) must_move_ = false;
  if (wanted || !has_read_first_ || (position_ > for_clock_.first && position_ <= for_clock_.second)) {
    decode(*packet, wanted);
  } else {
    has_skipped_ = true;
    losses_->note_sound_frame(position_);
  }
  return true;
}

FrameFacts RecordingSource::describe(const matroska::Packet& packet, GstBuffer* picture) {
  FrameFacts input = track_->describe(picture);
  input.calibration = settings_.calibrator.calibration(input.calibration, UINT16_MAX);
  // Damage that the container shows may have begun inside this frame.
  if (packet.precedes_loss && !input.picture && !track_->codec_has_checksums()) input.damaged = true;
  if (!input.picture && frames_without_rows_++ == 0) warn_of_missing_rows();
  if (input.picture && !std::exchange(has_rows_, true) && frames_without_rows_ > 0) {
    listener_.warn(
        cat(path_, " has metadata rows, but ", frames_without_rows_,
            " of its frames came before the first record. ",
            "Those could not be checked, and may be damaged: look at them before you trust them."));
  }
  return input;
}

void RecordingSource::decode(const matroska::Packet& packet, bool is_wanted) {
  const Owned<GstBuffer> picture = track_->decode();
  FrameFacts input = picture ? describe(packet, picture.get()) : FrameFacts{.damaged = true};
  if (input.damaged) {
    counts_.dropped += is_wanted ? 1 : 0;
    return losses_->note_loss();
  }
  losses_->note_sound_frame(packet.position);
  if (const auto from = has_skipped_ ? clock_->needs_frames_after(packet, input) : std::nullopt;
      from && packet.position > for_clock_.second) {
    for_clock_ = {*from, packet.position};
    position_ = {};
    return move_to(*from + Nanoseconds(1));
  }
  if (input.picture) losses_->note_number(packet.position, input.recorded_number);
  const bool follows_skip = std::exchange(has_skipped_, false);
  SourceFrame frame;
  clock_->stamp(packet, input, follows_skip && packet.position > for_clock_.second, frame);
  has_read_first_ = true;
  if (!is_wanted) return;

  // An FFC did not last for all the time that was skipped.
  if (follows_skip) frames_.jump();
  const InputPlane mapped(track_->info(), picture.get(), input.picture, scratch_);
  deliver(packet, input, *mapped.plane().as_words(), frame);
}

void RecordingSource::deliver(const matroska::Packet& packet, FrameFacts& input, const WordPlane& words,
                              SourceFrame& frame) {
  input.pixels = words;
  if (rate_.numerator > 0) input.rate = rate_;
  input.timestamp = earlier_passes_ + packet.position;
  static_cast<DecodedFrame&>(frame) = frames_.process(input);
  if (frame.status == FrameStatus::Filler) {
    ++counts_.dropped;
    return;
  }
  // Without rows, the time gives the number, which is then the same after a seek.
  const auto by_time = static_cast<uint64_t>((packet.position + frame.duration / 2) / frame.duration);
  const bool rises = last_number_ && packet.position.count() > 0;
  last_number_ = frame.number =
      input.picture ? input.recorded_number : std::max(by_time, rises ? *last_number_ + 1 : 0);
  frame.repeated = frame.status == FrameStatus::Repeated;

  const Layout layout({&packings::kY16, words.width, words.height, rate_}, nullptr);
  const Plane plane = listener_.begin_frame({layout, rate_, frame.calibration}).temperature;
  copy_words(words, plane);
  settings_.calibrator.convert(plane, words.width, words.height);
  ++counts_.frames;
  pass_is_empty_ = false;
  if (is_measurement(frame.status)) schedule_.take(frame.time);
  listener_.end_frame(frame);
  if (const Nanoseconds next = schedule_.next() - earlier_passes_;
      next - position_ > 2 * matroska::TrackIndex::kNear)
    move_to(next);
}

void RecordingSource::warn_of_missing_rows() {
  if (!track_->codec_has_checksums()) {
    listener_.warn(
        cat(path_,
            " has no checksums, so damage to it would give wrong temperatures. thermal-tool record writes "
            "them."));
  }
  if (settings_.calibrator.is_set()) return;
  constexpr const char* kCure = " Export each part with --from, --to and --temperature-scale.";
  if (track_->has_two_calibrations()) {
    listener_.warn(cat("The calibration changed while ", path_,
                       " was recorded, and all frames get the last one.", kCure));
  } else if (!header_.muxer.starts_with("GStreamer")) {
    listener_.warn(cat("Another program wrote ", path_,
                       ", which has one calibration for all frames. If it joins recordings ",
                       "with different ones, the later temperatures are wrong.", kCure));
  }
}

}  // namespace thermal
