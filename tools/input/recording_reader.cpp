// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/recording_reader.hpp"

#include <cmath>
#include <utility>

#include "base/text.hpp"

namespace thermal::tool {

RecordingReader::RecordingReader(const std::string& path, Settings settings, Warn warn)
    : path_(path),
      settings_(std::move(settings)),
      warn_(std::move(warn)),
      file_(path),
      source_{file_.length().value_or(0),
              [this](uint64_t offset, size_t size) { return file_.read_at(offset, size); }},
      header_(matroska::read_header(source_)) {
  gst_init(nullptr, nullptr);
  if (header_.tracks.empty()) {
    throw Error(Error::Kind::Stream, cat(path_,
                                         " cannot be read as a recording, since its header is damaged or cut "
                                         "off. Check that it is whole."));
  }
  const bool tracks_start_apart = choose_track();
  if (header_.is_damaged) warn_(cat(path_, " is damaged in its header. Check the medium."));
  const Nanoseconds period = track_->track().period;
  losses_.emplace(path_, period, warn_);
  clock_.emplace(RecordingClock::Facts{path_, header_.date, header_.muxer, period, tracks_start_apart,
                                       track_->first_packet().follows_loss, !settings_.has_start},
                 warn_);
}

bool RecordingReader::choose_track() {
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
            ". Check that it is whole, and record with thermal-tool record. A videoconvert in front of "
            "the encoder loses the temperatures."));
  }
  for (const auto& [number, other] : found) {
    if (!settings_.track && number != chosen->first)
      warn_(cat("This is track ", chosen->first, ". For the other camera, add --track ", number, "."));
  }
  const Nanoseconds apart =
      found.back().second->first_packet().time - found.front().second->first_packet().time;
  track_ = std::move(chosen->second);
  return std::chrono::abs(apart) > std::chrono::seconds(1);
}

void RecordingReader::rewind() {
  track_->rewind();
  losses_->rewind();
  clock_->rewind();
  frames_ = {};
  position_ = {};
  has_read_first_ = false;
}

const InputFrame* RecordingReader::read(Nanoseconds from, const Interrupt& interrupt) {
  for (bool has_skipped = false; !interrupt.is_raised(); has_skipped = true) {
    const auto packet = track_->next();
    if (!packet) {
      losses_->note_end(track_->packets().ending());
      break;
    }
    position_ = packet->position;
    if (packet->follows_loss) losses_->note_loss();
    // The first frame is always decoded, since the clock counts from it.
    const bool decodes = position_ >= from || !has_read_first_;
    if (decodes) decode(*packet, has_skipped);
    if (decodes && frame_.status == FrameStatus::Damaged) {
      losses_->note_loss();
    } else {
      has_read_first_ = true;
      losses_->note_sound_frame(position_);
    }
    if (position_ >= from) return &frame_;
  }
  return nullptr;
}

void RecordingReader::decode(const matroska::Packet& packet, bool has_skipped) {
  mapped_.reset();
  picture_ = track_->decode();
  FrameFacts input{.damaged = true};
  WordPlane words;
  if (picture_) {
    input = track_->describe(picture_.get());
    words = calibrated(
        *mapped_.emplace(track_->info(), picture_.get(), input.picture, scratch_).plane().as_words());
    input.pixels = words;
    input.calibration = settings_.calibrator.calibration(input.calibration, UINT16_MAX);
    // Damage that the container shows may have begun inside this frame.
    if (packet.precedes_loss && !input.picture && !track_->codec_has_checksums()) input.damaged = true;
    if (!input.picture && frames_without_rows_++ == 0) warn_of_missing_rows();
    if (input.picture && !std::exchange(has_rows_, true) && frames_without_rows_ > 0) {
      warn_(cat(path_, " has metadata rows, but ", frames_without_rows_,
                " of its frames came before the first record. ",
                "Those could not be checked, and may be damaged: look at them before you trust them."));
    }
  }
  const Nanoseconds period = track_->track().period;
  if (period >= std::chrono::microseconds(100))
    gst_util_double_to_fraction(std::round(1e13 / static_cast<double>(period.count())) / 1e4,
                                &input.rate.numerator, &input.rate.denominator);
  input.timestamp = packet.position;
  // An FFC did not last for all the time that was skipped.
  if (has_skipped && !is_measurement(status_of(input))) frames_.jump();

  frame_ = {frames_.process(input), words};
  if (input.picture) frame_.number = input.recorded_number;
  frame_.rate = period.count() > 0 ? static_cast<double>(input.rate.numerator) / input.rate.denominator : 0;
  frame_.progress = static_cast<double>(packet.offset) / static_cast<double>(source_.length);
  if (!input.damaged) clock_->stamp(packet, input, frame_);
}

void RecordingReader::warn_of_missing_rows() {
  if (!track_->codec_has_checksums()) {
    warn_(cat(path_,
              " has no checksums, so damage to it would give wrong temperatures. thermal-tool record writes "
              "them."));
  }
  if (settings_.calibrator.is_set()) return;
  constexpr const char* kCure = " Export each part with --from, --to and --temperature-scale.";
  if (track_->has_two_calibrations()) {
    warn_(cat("The calibration changed while ", path_, " was recorded, and all frames get the last one.",
              kCure));
  } else if (!header_.muxer.starts_with("GStreamer")) {
    warn_(cat("Another program wrote ", path_,
              ", which has one calibration for all frames. If it joins recordings ",
              "with different ones, the later temperatures are wrong.", kCure));
  }
}

/// The words, or a converted copy if the user's calibration is not linear.
WordPlane RecordingReader::calibrated(const WordPlane& words) {
  if (!settings_.calibrator.converts()) return words;
  converted_.clear();
  for (int y = 0; y < words.height; ++y)
    converted_.insert(converted_.end(), words.row(y), words.row(y) + words.width);
  settings_.calibrator.convert({reinterpret_cast<uint8_t*>(converted_.data()), ptrdiff_t{2} * words.width},
                               words.width, words.height);
  return {converted_.data(), words.width, words.width, words.height};
}

}  // namespace thermal::tool
