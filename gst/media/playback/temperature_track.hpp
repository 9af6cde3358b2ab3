// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/track_index.hpp"
#include "media/playback/packet_decoder.hpp"
#include "media/stream_info.hpp"

namespace thermal {

/// A recording's track of 16-bit grey. It decodes only the packets that it is asked for.
class TemperatureTrack {
 public:
  /// Null if the track holds something else, or nothing that decodes. Throws if its frames are too large.
  static std::unique_ptr<TemperatureTrack> open(const ebml::Source& source, const matroska::Header& header,
                                                const matroska::Track& track);
  TemperatureTrack(const ebml::Source& source, const matroska::Header& header, matroska::Track track);

  /// Moves to the next packet. Unset at the end.
  std::optional<matroska::Packet> next();
  /// The picture of that packet. Null if the codec shows that it is damaged, or one that it depends on.
  Owned<GstBuffer> decode();
  /// Of the packet that next() will give.
  [[nodiscard]] std::optional<Nanoseconds> next_position() const;
  /// Goes on with a packet at that position or before it, from which the one at that position can be decoded.
  void move_before(Nanoseconds position);
  void rewind() { go_on_with(start_); }
  /// From the first packet's start to the last one's end.
  Nanoseconds duration() { return index().last_position() + track_.period; }

  FrameFacts describe(GstBuffer* picture) { return stream_.describe(picture); }
  [[nodiscard]] const GstVideoInfo& info() const { return *info_; }
  [[nodiscard]] const matroska::Track& track() const { return track_; }
  [[nodiscard]] const matroska::TrackReader& packets() const { return packets_; }
  [[nodiscard]] const matroska::Packet& first_packet() const { return first_packet_; }
  [[nodiscard]] bool codec_has_checksums() const { return has_checksums_; }
  /// Whether the track's name and its tags give different calibrations.
  [[nodiscard]] bool has_two_calibrations() const;

 private:
  /// Looks at the first packets. Returns whether they are 16-bit grey.
  bool probe();
  void go_on_with(const matroska::TrackReader& reader);
  const matroska::TrackIndex& index();
  Owned<GstBuffer> decode_ffv1();

  const matroska::Track track_;
  const matroska::TrackReader start_;
  matroska::TrackReader packets_;
  const uint64_t length_;
  const std::optional<uint64_t> end_;
  std::optional<matroska::TrackIndex> index_;
  std::optional<PacketDecoder> decoder_;
  StreamInfo stream_;
  std::optional<GstVideoInfo> info_;
  matroska::Packet first_packet_;
  bool has_checksums_ = false;
  bool has_record_ = false;
  std::deque<matroska::Packet> undecoded_;  ///< Since the last call of decode().
  bool needs_key_frame_ = true;
};

}  // namespace thermal
