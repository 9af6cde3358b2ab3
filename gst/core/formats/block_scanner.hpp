// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/matroska.hpp"

namespace thermal::matroska {

/// Where one frame lies in the file.
struct Block {
  uint64_t track = 0;
  uint64_t offset = 0;
  uint64_t size = 0;
  Nanoseconds time{};
  uint64_t cluster = 0;  ///< The offset of the cluster that holds it.
};

enum class Ending {
  Whole,
  CutOff,       ///< As after a kill, a power cut or a copy that failed.
  Damaged,      ///< No cluster follows the last damage.
  AnotherFile,  ///< A second Matroska file follows, as when two were joined by cat.
};

/// Walks through the blocks of a file, and reads only their headers. After damage it resumes at the next
/// cluster.
class BlockScanner {
 public:
  BlockScanner(const ebml::Source& source, const Header& header)
      : source_(&source), header_(&header), offset_(header.first_cluster) {}

  /// Goes on at the first cluster from that offset on.
  void move_to(uint64_t offset);
  /// Unset at the end.
  std::optional<Block> next();
  /// How often it has had to skip damage.
  [[nodiscard]] uint64_t resyncs() const { return resyncs_; }
  /// Valid once next() has returned nothing.
  [[nodiscard]] Ending ending() const { return ending_; }

 private:
  /// These return false for an element that cannot stand there. `start` is the beginning of its content.
  bool take(const ebml::Element& element, ByteView start);
  bool take_in_cluster(const ebml::Element& element, ByteView start);
  bool take_block(const ebml::Element& element, ByteView start);
  [[nodiscard]] bool may_hold_frames(ByteView start) const;
  void resync(bool is_cut_off);

  const ebml::Source* source_;
  const Header* header_;
  uint64_t offset_;
  uint64_t cluster_ = 0;
  uint64_t cluster_end_ = 0;
  std::optional<uint64_t> cluster_time_;
  uint64_t group_end_ = 0;
  std::optional<Block> found_;
  uint64_t resyncs_ = 0;
  Ending ending_ = Ending::Whole;
};

}  // namespace thermal::matroska
