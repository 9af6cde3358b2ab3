// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/destination.hpp"

#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::tool {

Destination::Destination(const std::string& pattern, const Palette& palette, bool overwrite, Warn warn)
    : format_(file_format_of(pattern)),
      names_(pattern),
      overwrite_(overwrite),
      warn_(std::move(warn)),
      encoder_(format_, palette) {
  if (is_sequence() && names_.has_number()) {
    refuse("A .seq holds all frames. Give it a name without a number, and write %% for a percent sign.");
  }
  // A file counts even if this run would not reach its number, so that two flights are never mixed.
  if (const auto taken = overwrite ? std::nullopt : names_.find_existing()) {
    throw Error(Error::Kind::Busy,
                cat(*taken, " exists. Choose another name or folder, or add --overwrite."));
  }
}

void Destination::write(const Still& still) {
  const Bytes bytes = encoder_.encode(still);
  const std::pair size(still.words.width, still.words.height);
  if (frames_ == 0) {
    // If this fails, opening the file says why.
    std::error_code ignored;
    std::filesystem::create_directories(names_.folder(), ignored);
    if (is_sequence()) sequence_.emplace(path(0), overwrite_);
    size_ = size;
  }
  if (sequence_) {
    if (size != size_) {
      throw Error(Error::Kind::Stream,
                  cat("The picture's size changes after ", frames_,
                      " frames, which a .seq cannot hold. Write single files, or add --frames."));
    }
    sequence_->append(bytes);
  } else {
    OutputFile file(path(frames_), overwrite_);
    file.append(bytes);
    file.finish();
  }
  ++frames_;
}

void Destination::finish() {
  if (std::error_code ignored; names_.has_number() && std::filesystem::exists(path(frames_), ignored)) {
    warn_(
        cat(path(frames_),
            " and any after it are from an earlier run. Remove them, so that two flights do not get mixed."));
  }
  if (!sequence_) return;
  sequence_->finish();
  sequence_.reset();
  if (encoder_.blocks().has_changed_constants()) {
    warn_(
        "Frames above 550 C have constants of their own. A reader that takes the first frame's for all gets "
        "those wrong: write .tiff for it.");
  }
}

std::optional<std::string> Destination::abandon(bool keep) {
  if (!sequence_) return std::nullopt;
  std::optional<std::string> kept;
  try {
    for (int number = 1; keep && frames_ > 0 && !kept; ++number) {
      const std::string other = std::filesystem::path(path(0)).replace_extension(
          cat(".partial", number > 1 ? cat("-", number) : "", ".seq"));
      if (sequence_->finish_as(other)) kept = other;
    }
  } catch (const Error& error) {
    warn_(error.what());
  }
  sequence_.reset();
  frames_ = 0;
  return kept;
}

}  // namespace thermal::tool
