// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/block_scanner.hpp"

#include <array>

namespace thermal::matroska {
namespace {

constexpr uint32_t kSimpleBlock = 0xA3;
constexpr uint32_t kBlockGroup = 0xA0;
constexpr uint32_t kBlock = 0xA1;
constexpr uint32_t kBlockDuration = 0x9B;
constexpr std::array kBesideClusters = {kCues, kTags, kSeekHead, kInfo, kTracks, kChapters, kAttachments};

}  // namespace

/// An element that we do not know is skipped, as the specification says. But its ID may be the damaged one of
/// a block, a group or a cluster, and then its content begins as theirs does.
bool BlockScanner::may_hold_frames(ByteView start) const {
  constexpr uint8_t kUnusedFlags = 0x70;
  const auto number = ebml::parse_integer(start);
  if (number && start.size() >= number->length + 3 && (start[number->length + 2] & kUnusedFlags) == 0 &&
      std::ranges::count(header_->tracks, number->value, &Track::number) > 0)
    return true;
  const auto child = ebml::parse_element(start, 0);
  if (!child || !child->size) return false;
  if (child->id == kBlock) return may_hold_frames(start.subspan(child->content));
  return (child->id == kTimestamp || child->id == kChecksum || child->id == kBlockDuration) &&
         *child->size <= 8;
}

bool BlockScanner::take_block(const ebml::Element& element, ByteView start) {
  constexpr uint8_t kLacing = 0x06;
  const auto number = ebml::parse_integer(start);
  if (!number || !cluster_time_) return false;
  // A time of two bytes and the flags follow the track's number.
  const size_t length = number->length + 3;
  const auto track = std::ranges::find(header_->tracks, number->value, &Track::number);
  if (start.size() < length || track == header_->tracks.end()) return false;
  if (track->codec != Codec::Other && (start[length - 1] & kLacing) != 0) return false;
  const auto relative = static_cast<int16_t>(ebml::number_of(start.subspan(number->length, 2)));
  found_ = {number->value, element.content + length, *element.size - length,
            (static_cast<int64_t>(*cluster_time_) + relative) * header_->tick, cluster_};
  return true;
}

bool BlockScanner::take_in_cluster(const ebml::Element& element, ByteView start) {
  const bool in_group = element.content <= group_end_;
  if (element.end() > (in_group ? group_end_ : cluster_end_)) return false;
  if (element.id == (in_group ? kBlock : kSimpleBlock)) return take_block(element, start);
  if (element.id == kBlock || element.id == kSimpleBlock) return false;
  if (element.id == kTimestamp && !in_group) {
    if (cluster_time_ || *element.size > 8) return false;
    constexpr Nanoseconds kLatest = std::chrono::years(100);
    cluster_time_ = ebml::number_of(start);
    return *cluster_time_ < static_cast<uint64_t>(kLatest / header_->tick);
  }
  // No frame is so short. A checksum or another number could look like the start of one.
  return *element.size <= 8 || !may_hold_frames(start);
}

bool BlockScanner::take(const ebml::Element& element, ByteView start) {
  if (element.id == kCluster) {
    cluster_ = offset_;
    cluster_end_ = element.size ? element.end() : UINT64_MAX;
    cluster_time_.reset();
    group_end_ = 0;
    offset_ = element.content;
    return true;
  }
  if (!element.size || element.end() > source_->length) return false;
  if (element.id == kBlockGroup && offset_ >= group_end_ && element.end() <= cluster_end_) {
    group_end_ = element.end();
    offset_ = element.content;
    return true;
  }
  if (std::ranges::count(kBesideClusters, element.id) > 0) {
    cluster_end_ = 0;
  } else if (offset_ < cluster_end_ ? !take_in_cluster(element, start) : may_hold_frames(start)) {
    return false;
  }
  offset_ = element.end();
  return true;
}

void BlockScanner::resync(bool is_cut_off) {
  // A damaged size may have led past sound clusters, so the search starts in the current one.
  const auto next =
      ebml::find_id(*source_, std::max(cluster_, header_->first_cluster) + 1, std::array{kCluster});
  if (next) {
    cluster_ = *next;
    ++resyncs_;
  } else {
    ending_ = is_cut_off ? Ending::CutOff : Ending::Damaged;
  }
  offset_ = next.value_or(source_->length);
}

void BlockScanner::move_to(uint64_t offset) {
  *this = {*source_, *header_};
  offset_ = ebml::find_id(*source_, offset, std::array{kCluster}).value_or(source_->length);
}

std::optional<Block> BlockScanner::next() {
  constexpr size_t kLongestBlockHeader = 20;
  while (offset_ < source_->length && !found_) {
    const Bytes bytes = source_->read(offset_, ebml::kLongestHeader + kLongestBlockHeader);
    const auto element = ebml::parse_element(bytes, offset_);
    if (!element) {
      resync(bytes.size() < ebml::kLongestHeader);
    } else if (element->id == kFileHeader) {
      ending_ = Ending::AnotherFile;
      offset_ = source_->length;
    } else {
      const ByteView rest = ByteView(bytes).subspan(element->content - offset_);
      if (!take(*element, rest.first(std::min<uint64_t>(rest.size(), element->size.value_or(0)))))
        resync(element->end() > source_->length);
    }
  }
  if (!found_ && ending_ == Ending::Whole && (header_->is_unfinished || header_->end > source_->length))
    ending_ = Ending::CutOff;
  return std::exchange(found_, std::nullopt);
}

}  // namespace thermal::matroska
