// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/playback/temperature_track.hpp"

#include "base/text.hpp"
#include "formats/ffv1.hpp"
#include "media/input_plane.hpp"
#include "model/models.hpp"

namespace thermal {
namespace {

Owned<GstEvent> tag_event(const matroska::Tags& tags, GstTagScope scope) {
  GstTagList* list = gst_tag_list_new_empty();
  const auto add = [&](const char* tag, const std::string& text) {
    if (!text.empty() && g_utf8_validate(text.c_str(), -1, nullptr))
      gst_tag_list_add(list, GST_TAG_MERGE_APPEND, tag, text.c_str(), nullptr);
  };
  for (const std::string& title : tags.titles) add(GST_TAG_TITLE, title);
  for (const std::string& comment : tags.comments) add(GST_TAG_COMMENT, comment);
  gst_tag_list_set_scope(list, scope);
  return Owned<GstEvent>(gst_event_new_tag(list));
}

bool has_allowed_size(const matroska::Track& track) {
  return track.width >= 1 && track.width <= kMaxSize && track.height >= 1 &&
         track.height <= static_cast<uint64_t>(kMaxSize + metadata_row_count(static_cast<int>(track.width)));
}

}  // namespace

TemperatureTrack::TemperatureTrack(const ebml::Source& source, const matroska::Header& header,
                                   matroska::Track track)
    : track_(std::move(track)),
      start_(source, header, track_),
      packets_(start_),
      length_(source.length),
      end_(header.end) {
  stream_.take_event(tag_event(header.tags, GST_TAG_SCOPE_GLOBAL).get());
  stream_.take_event(tag_event({.titles = {track_.name}}, GST_TAG_SCOPE_STREAM).get());
  stream_.take_event(tag_event(track_.tags, GST_TAG_SCOPE_STREAM).get());
}

std::unique_ptr<TemperatureTrack> TemperatureTrack::open(const ebml::Source& source,
                                                         const matroska::Header& header,
                                                         const matroska::Track& track) {
  auto opened = std::make_unique<TemperatureTrack>(source, header, track);
  // The tags name another size if the picture was cropped on purpose. But the header may also be damaged, and
  // a wrong size would decode to wrong temperatures. Metadata rows at the tags' size show that.
  if (const auto tagged = opened->stream_.size_with_rows()) {
    matroska::Track mended = track;
    mended.width = tagged->width;
    mended.height = tagged->height;
    if (std::pair(mended.width, mended.height) != std::pair(track.width, track.height) &&
        has_allowed_size(mended)) {
      auto other = std::make_unique<TemperatureTrack>(source, header, mended);
      if (other->probe() && other->has_record_) return other;
    }
  }
  if (!has_allowed_size(track)) {
    throw Error(Error::Kind::Stream,
                cat("The recording's frames are ", track.width, "x", track.height, ", and the limit is ",
                    kMaxSize, "x", kMaxSize, ". Check that it is the right file."));
  }
  return opened->probe() ? std::move(opened) : nullptr;
}

bool TemperatureTrack::probe() {
  constexpr int kPacketsForChecksums = 32;
  constexpr int kPacketsForPicture = 1000;
  constexpr int kPicturesForRecord = 8;
  for (int count = 0; count < kPacketsForChecksums && !has_checksums_; ++count) {
    const auto packet = next();
    if (packet && count == 0) first_packet_ = *packet;
    if (!packet || track_.codec != matroska::Codec::Ffv1) break;
    has_checksums_ = ffv1::passes_checksums(packets_.bytes_of(*packet));
  }
  rewind();
  decoder_.emplace(track_);
  // Once stream_ has seen a record, it takes a frame without one as damaged, also at the start of the file.
  int pictures = has_checksums_ ? 1 : kPicturesForRecord;
  for (int count = 0; count < kPacketsForPicture && pictures > 0 && !has_record_ && next(); ++count) {
    const Owned<GstBuffer> picture = decode();
    if (!picture) continue;
    const Owned<GstCaps> caps = decoder_->caps();
    info_ = grey16_info(caps.get());
    if (!info_) return false;
    stream_.take_caps(caps.get());
    const FrameFacts input = describe(picture.get());
    has_record_ = input.picture && !input.damaged;
    --pictures;
  }
  rewind();
  return info_.has_value();
}

const matroska::TrackIndex& TemperatureTrack::index() {
  // A file that does not say where it ends may have another recording appended, which a search could land in.
  // Only with metadata rows would those frames still have their own calibration.
  if (!index_) index_.emplace(start_, std::min(end_.value_or(has_record_ ? length_ : 0), length_));
  return *index_;
}

std::optional<Nanoseconds> TemperatureTrack::next_position() const {
  const auto packet = matroska::TrackReader(packets_).next();
  return packet ? std::optional(packet->position) : std::nullopt;
}

void TemperatureTrack::move_before(Nanoseconds position) {
  const auto has_key_frame = [&](matroska::TrackReader reader) {
    for (auto packet = reader.next(); packet && packet->position <= position; packet = reader.next()) {
      if (ffv1::is_key_frame(reader.bytes_of(*packet))) return true;
    }
    return false;
  };
  for (Nanoseconds lead{};; lead = 2 * lead + matroska::TrackIndex::kNear) {
    const matroska::TrackReader reader = index().reader_before(position - lead);
    if (track_.codec != matroska::Codec::Ffv1 || lead >= position || has_key_frame(reader))
      return go_on_with(reader);
  }
}

void TemperatureTrack::go_on_with(const matroska::TrackReader& reader) {
  packets_ = reader;
  undecoded_.clear();
  needs_key_frame_ = true;
}

std::optional<matroska::Packet> TemperatureTrack::next() {
  constexpr size_t kLongestGop = 10'000;
  const auto packet = packets_.next();
  if (packet) undecoded_.push_back(*packet);
  if (undecoded_.size() > kLongestGop) {
    undecoded_.pop_front();
    needs_key_frame_ = true;
  }
  return packet;
}

Owned<GstBuffer> TemperatureTrack::decode_ffv1() {
  size_t first = undecoded_.size() - 1;
  while (first > 0 && !ffv1::is_key_frame(packets_.bytes_of(undecoded_[first]))) --first;
  Owned<GstBuffer> picture;
  for (size_t i = first; i < undecoded_.size(); ++i) {
    const Bytes bytes = packets_.bytes_of(undecoded_[i]);
    const bool is_sound = (!has_checksums_ || ffv1::passes_checksums(bytes)) &&
                          (ffv1::is_key_frame(bytes) || !(needs_key_frame_ || undecoded_[i].follows_loss));
    picture = is_sound ? decoder_->decode(bytes) : nullptr;
    needs_key_frame_ = !picture;
  }
  return picture;
}

Owned<GstBuffer> TemperatureTrack::decode() {
  Owned<GstBuffer> picture = track_.codec == matroska::Codec::Ffv1
                                 ? decode_ffv1()
                                 : decoder_->decode(packets_.bytes_of(undecoded_.back()));
  undecoded_.clear();
  // A damaged FFV1 key frame of an old version can name another pixel format.
  if (picture && info_ && !grey16_info(decoder_->caps().get())) return nullptr;
  return picture;
}

bool TemperatureTrack::has_two_calibrations() const {
  const auto at_start = from_comment(track_.name);
  return at_start && std::ranges::any_of(track_.tags.comments, [&](const std::string& comment) {
           return from_comment(comment).value_or(*at_start) != at_start || comment == "uncalibrated";
         });
}

}  // namespace thermal
