// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/descriptor.hpp"
#include "formats/ebml.hpp"

// The header of a Matroska file (RFC 9559). We read recordings ourselves, because matroskademux gives up at a
// bad block, and often does not say so.
namespace thermal::matroska {

// The IDs of the elements outside and directly inside a segment.
constexpr uint32_t kFileHeader = 0x1A45DFA3;
constexpr uint32_t kSegment = 0x18538067;
constexpr uint32_t kSeekHead = 0x114D9B74;
constexpr uint32_t kInfo = 0x1549A966;
constexpr uint32_t kTracks = 0x1654AE6B;
constexpr uint32_t kTags = 0x1254C367;
constexpr uint32_t kCluster = 0x1F43B675;
constexpr uint32_t kCues = 0x1C53BB6B;
constexpr uint32_t kChapters = 0x1043A770;
constexpr uint32_t kAttachments = 0x1941A469;
constexpr uint32_t kVoid = 0xEC;
constexpr uint32_t kChecksum = 0xBF;
/// The first element of a cluster.
constexpr uint32_t kTimestamp = 0xE7;

enum class Codec { Other, Ffv1, Huffyuv };

struct Tags {
  std::vector<std::string> titles;
  std::vector<std::string> comments;
};

struct Track {
  uint64_t number = 0;  ///< As blocks name it.
  uint64_t uid = 0;
  bool is_video = false;
  Codec codec = Codec::Other;
  Bytes codec_data;
  uint64_t width = 0;
  uint64_t height = 0;
  Nanoseconds period{};  ///< Of its frames. 0 is unknown.
  /// A muxer writes the name at the start of a recording, and may write the tags at its end.
  std::string name;
  Tags tags;
  // mkvmerge can compress frames, or leave out the bytes that all begin with.
  bool is_deflated = false;
  Bytes stripped_header;
};

struct Header {
  std::vector<Track> tracks;
  Tags tags;
  Nanoseconds tick = Milliseconds(1);  ///< The unit of timestamps.
  std::optional<Nanoseconds> date;     ///< Since 1970.
  double duration = 0;                 ///< In ticks. 0 is unknown.
  std::string muxer;
  uint64_t first_cluster = 0;
  std::optional<uint64_t> end;  ///< Where the file should end, if it says so.
  /// The muxer has left room for an index, and has never filled it in.
  bool is_unfinished = false;
  bool is_damaged = false;
};

/// Takes what it can from a damaged header. There are no tracks if that is too little.
Header read_header(const ebml::Source& source);

/// Changes a header, as matroskamux writes it, so that only the first track is a default one. FFmpeg would
/// take the largest of them. The size stays the same, and any other bytes stay as they are.
void keep_one_default_track(std::span<uint8_t> bytes);

}  // namespace thermal::matroska
