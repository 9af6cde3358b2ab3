// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/matroska.hpp"

#include <array>
#include <set>

#include "base/text.hpp"

namespace thermal::matroska {
namespace {

using ebml::number_of;
using ebml::text_of;

constexpr uint32_t kTrackEntry = 0xAE;

class HeaderReader {
 public:
  explicit HeaderReader(const ebml::Source& source) : source_(source) {}

  Header read();

 private:
  /// Notes any damage in the header.
  void for_each_child(ByteView content, const std::function<void(uint32_t, ByteView)>& visit) {
    if (!ebml::for_each_child(content, visit)) is_sound_ = false;
  }
  /// Visits the elements that `path` leads to.
  void for_each_at(ByteView content, std::initializer_list<uint32_t> path,
                   const std::function<void(ByteView)>& visit);
  /// Returns false if the element is damaged, or has no place in a header.
  bool take(const ebml::Element& element);
  [[nodiscard]] bool is_foreign(const ebml::Element& element) const;
  void take_info(ByteView content);
  void take_track(ByteView content);
  void take_tag(ByteView content);
  void take_seek(ByteView content);
  void follow_index();

  const ebml::Source& source_;
  Header header_;
  uint64_t segment_start_ = 0;
  bool has_index_ = false;
  bool is_sound_ = true;  ///< Of the element that take() has.
  std::set<uint64_t> taken_;
  std::vector<uint64_t> indexed_;                      ///< Offsets of tags and further indexes.
  std::vector<std::pair<uint64_t, Tags>> track_tags_;  ///< By the track's UID.
};

void set_codec(Track& track, const std::string& id) {
  constexpr size_t kBitmapHeader = 40;
  constexpr ptrdiff_t kFourcc = 16;
  std::string name = id;
  // Codecs without an ID of their own are described as in an AVI file.
  if (id == "V_MS/VFW/FOURCC" && track.codec_data.size() >= kBitmapHeader) {
    name = text_of(ByteView(track.codec_data).subspan(kFourcc, 4));
    drop_front(track.codec_data, kBitmapHeader);
  }
  if (name == "V_FFV1" || name == "FFV1") track.codec = Codec::Ffv1;
  if (name == "HFYU" || name == "FFVH") track.codec = Codec::Huffyuv;
}

void HeaderReader::for_each_at(ByteView content, std::initializer_list<uint32_t> path,
                               const std::function<void(ByteView)>& visit) {
  std::vector<ByteView> level{content};
  for (const uint32_t wanted : path) {
    for (const ByteView parent : std::exchange(level, {})) {
      for_each_child(parent, [&](uint32_t id, ByteView child) {
        if (id == wanted) level.push_back(child);
      });
    }
  }
  std::ranges::for_each(level, visit);
}

void HeaderReader::take_info(ByteView content) {
  constexpr uint32_t kTimestampScale = 0x2AD7B1;
  constexpr uint32_t kDateUtc = 0x4461;
  constexpr uint32_t kDuration = 0x4489;
  constexpr uint32_t kMuxingApp = 0x4D80;
  constexpr uint32_t kTitle = 0x7BA9;
  constexpr Nanoseconds k2001 = std::chrono::seconds(978'307'200);
  constexpr uint64_t kCentury = 100ULL * 365 * 86400 * 1'000'000'000;
  for_each_child(content, [&](uint32_t id, ByteView value) {
    if (id == kTimestampScale)
      header_.tick = Nanoseconds(std::clamp<uint64_t>(number_of(value), 1, 1'000'000'000));
    if (id == kDateUtc && number_of(value) < kCentury) header_.date = k2001 + Nanoseconds(number_of(value));
    if (id == kDuration && value.size() == sizeof(float))
      header_.duration = std::bit_cast<float>(static_cast<uint32_t>(number_of(value)));
    if (id == kDuration && value.size() == sizeof(double))
      header_.duration = std::bit_cast<double>(number_of(value));
    if (id == kMuxingApp) header_.muxer = text_of(value);
    if (id == kTitle) header_.tags.titles.push_back(text_of(value));
  });
}

void HeaderReader::take_track(ByteView content) {
  constexpr uint32_t kTrackNumber = 0xD7;
  constexpr uint32_t kTrackUid = 0x73C5;
  constexpr uint32_t kTrackType = 0x83;
  constexpr uint32_t kDefaultDuration = 0x23E383;
  constexpr uint32_t kName = 0x536E;
  constexpr uint32_t kCodecId = 0x86;
  constexpr uint32_t kCodecPrivate = 0x63A2;
  Track track;
  std::string codec;
  for_each_child(content, [&](uint32_t id, ByteView value) {
    if (id == kTrackNumber) track.number = number_of(value);
    if (id == kTrackUid) track.uid = number_of(value);
    if (id == kTrackType) track.is_video = number_of(value) == 1;
    if (id == kDefaultDuration && value.size() <= 5) track.period = Nanoseconds(number_of(value));
    if (id == kName) track.name = text_of(value);
    if (id == kCodecId) codec = text_of(value);
    if (id == kCodecPrivate) track.codec_data.assign(value.begin(), value.end());
  });
  set_codec(track, codec);

  constexpr uint32_t kVideo = 0xE0;
  constexpr uint32_t kPixelWidth = 0xB0;
  constexpr uint32_t kPixelHeight = 0xBA;
  for_each_at(content, {kVideo, kPixelWidth}, [&](ByteView value) { track.width = number_of(value); });
  for_each_at(content, {kVideo, kPixelHeight}, [&](ByteView value) { track.height = number_of(value); });

  constexpr uint32_t kContentEncodings = 0x6D80;
  constexpr uint32_t kContentEncoding = 0x6240;
  constexpr uint32_t kContentCompression = 0x5034;
  constexpr uint32_t kContentCompAlgo = 0x4254;
  constexpr uint32_t kContentCompSettings = 0x4255;
  for_each_at(content, {kContentEncodings, kContentEncoding, kContentCompression}, [&](ByteView compression) {
    track.is_deflated = true;
    for_each_child(compression, [&](uint32_t id, ByteView value) {
      if (id == kContentCompAlgo) track.is_deflated = number_of(value) == 0;
      if (id == kContentCompSettings) track.stripped_header.assign(value.begin(), value.end());
    });
  });
  if (track.number != 0) header_.tracks.push_back(std::move(track));
}

void HeaderReader::take_tag(ByteView content) {
  constexpr uint32_t kTargets = 0x63C0;
  constexpr uint32_t kTagTrackUid = 0x63C5;
  constexpr uint32_t kSimpleTag = 0x67C8;
  constexpr uint32_t kTagName = 0x45A3;
  constexpr uint32_t kTagString = 0x4487;
  uint64_t uid = 0;
  for_each_at(content, {kTargets, kTagTrackUid}, [&](ByteView value) { uid = number_of(value); });
  Tags& tags = uid == 0 ? header_.tags : track_tags_.emplace_back(uid, Tags()).second;
  for_each_at(content, {kSimpleTag}, [&](ByteView tag) {
    std::string name;
    std::string text;
    for_each_child(tag, [&](uint32_t id, ByteView value) {
      if (id == kTagName) name = lower_case(text_of(value));
      if (id == kTagString) text = text_of(value);
    });
    if (name == "title") tags.titles.push_back(text);
    if (name == "comment" || name == "comments") tags.comments.push_back(text);
  });
}

void HeaderReader::take_seek(ByteView content) {
  constexpr uint32_t kSeekId = 0x53AB;
  constexpr uint32_t kSeekPosition = 0x53AC;
  uint64_t target = 0;
  uint64_t position = UINT64_MAX;
  for_each_child(content, [&](uint32_t id, ByteView value) {
    if (id == kSeekId) target = number_of(value);
    if (id == kSeekPosition) position = number_of(value);
  });
  if (target != kCluster && position < source_.length) indexed_.push_back(segment_start_ + position);
}

/// Whether an element that we do not know is sound, and so can be skipped. A damaged ID has bytes left of a
/// known one, or the content of a cluster, or no known element follows it.
bool HeaderReader::is_foreign(const ebml::Element& element) const {
  constexpr std::array kKnown = {kSegment, kSeekHead, kInfo,     kTracks,     kTags,
                                 kCluster, kCues,     kChapters, kAttachments};
  const auto is_like = [&](uint32_t known) {
    return (known ^ element.id) >> 16 == 0 || (known ^ element.id) << 16 == 0;
  };
  const auto first = ebml::read_element(source_, element.content);
  const auto next = element.size ? ebml::read_element(source_, element.end()) : std::nullopt;
  return std::ranges::none_of(kKnown, is_like) && !(first && first->id == kTimestamp) && next &&
         (next->id == kVoid || std::ranges::count(kKnown, next->id) > 0);
}

bool HeaderReader::take(const ebml::Element& element) {
  constexpr uint64_t kLargest = 16 << 20;
  constexpr uint32_t kTag = 0x7373;
  constexpr uint32_t kSeek = 0x4DBB;
  constexpr std::array kUsed = {kSeekHead, kInfo, kTracks, kTags};
  constexpr std::array kUnused = {kFileHeader, kCues, kChapters, kAttachments, kVoid, kChecksum};
  if (std::ranges::count(kUnused, element.id) > 0) return element.size && element.end() <= source_.length;
  if (std::ranges::count(kUsed, element.id) == 0) return is_foreign(element);
  if (element.size.value_or(kLargest) >= kLargest) return false;
  if (!taken_.insert(element.content).second) return true;

  is_sound_ = true;
  const Bytes content = source_.read(element.content, *element.size);
  if (element.id == kInfo) take_info(content);
  // A file may repeat its tracks, as a backup.
  if (element.id == kTracks && header_.tracks.empty())
    for_each_at(content, {kTrackEntry}, [&](ByteView track) { take_track(track); });
  if (element.id == kTags) for_each_at(content, {kTag}, [&](ByteView tag) { take_tag(tag); });
  if (element.id == kSeekHead) for_each_at(content, {kSeek}, [&](ByteView seek) { take_seek(seek); });
  has_index_ = has_index_ || element.id == kSeekHead;
  return is_sound_;
}

void HeaderReader::follow_index() {
  constexpr int kMostEntries = 64;
  for (int count = 0; count < kMostEntries && !indexed_.empty(); ++count) {
    const auto element = ebml::read_element(source_, indexed_.back());
    indexed_.pop_back();
    if (element) take(*element);
  }
}

Header HeaderReader::read() {
  constexpr std::array kLandmarks = {kInfo, kTracks, kTags, kCluster};
  constexpr int kMostFailures = 16;
  uint64_t offset = 0;
  for (int failures = 0; offset < source_.length && failures < kMostFailures;) {
    const auto element = ebml::read_element(source_, offset);
    if (element && element->id == kCluster) break;
    if (element && element->id == kSegment) {
      offset = segment_start_ = element->content;
      if (element->size) header_.end = element->end();
    } else if (element && take(*element)) {
      offset = element->end();
    } else {
      ++failures;
      const auto next = ebml::find_id(source_, offset + 1, kLandmarks);
      const auto found = next ? ebml::read_element(source_, *next) : std::nullopt;
      // The damage may reach into the frames, so the block scanner must meet it too.
      if (!found || found->id == kCluster) break;
      header_.is_damaged = true;
      offset = *next;
    }
  }
  header_.first_cluster = offset;
  // FFmpeg writes such an index into a whole stream too.
  header_.is_unfinished = has_index_ && !header_.end && header_.muxer.starts_with("GStreamer");
  follow_index();
  for (const auto& [uid, tags] : track_tags_) {
    const auto track = std::ranges::find(header_.tracks, uid, &Track::uid);
    if (track == header_.tracks.end()) continue;
    std::ranges::copy(tags.titles, std::back_inserter(track->tags.titles));
    std::ranges::copy(tags.comments, std::back_inserter(track->tags.comments));
  }
  return header_;
}

}  // namespace

Header read_header(const ebml::Source& source) {
  return HeaderReader(source).read();
}

void keep_one_default_track(std::span<uint8_t> bytes) {
  constexpr std::array<uint8_t, 5> kTracksWithLongSize = {0x16, 0x54, 0xAE, 0x6B, 0x01};
  constexpr uint8_t kFlagDefault = 0x88;
  const auto element_at = [&](uint64_t offset) {
    return offset < bytes.size() ? ebml::parse_element(bytes.subspan(offset), offset) : std::nullopt;
  };
  const auto tracks = element_at(
      std::search(bytes.begin(), bytes.end(), kTracksWithLongSize.begin(), kTracksWithLongSize.end()) -
      bytes.begin());
  const auto first = tracks && tracks->end() <= bytes.size() ? element_at(tracks->content) : std::nullopt;
  for (uint64_t offset = first ? first->end() : 0; first && offset < tracks->end();) {
    const auto entry = element_at(offset);
    if (!entry || entry->id != kTrackEntry || entry->end() > tracks->end()) return;
    bool has_flag = false;
    ebml::for_each_child(bytes.subspan(entry->content, entry->size.value_or(0)),
                         [&](uint32_t id, ByteView value) {
                           if (id != kFlagDefault || value.size() != 1) return;
                           has_flag = true;
                           bytes[value.data() - bytes.data()] = 0;
                         });
    // The entry's size takes eight bytes. Five do as well, and leave room for the flag.
    if (const uint64_t size = entry->size.value_or(0) + 3; !has_flag && entry->content == offset + 9) {
      store(&bytes[offset + 1], uint8_t{0x08});
      store(&bytes[offset + 2], __builtin_bswap32(static_cast<uint32_t>(size)));
      store(&bytes[offset + 6], std::array<uint8_t, 3>{kFlagDefault, 0x81, 0});
    }
    offset = entry->end();
  }
}

}  // namespace thermal::matroska
