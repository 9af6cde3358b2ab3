// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "formats/flir_block.hpp"
#include "render/agc/agc.hpp"
#include "render/paint/painter.hpp"

namespace thermal {

enum class FileFormat { Tiff, Jpeg, Csv, Seq };

/// By the ending, in either case. Throws if it is none of them.
FileFormat file_format_of(const std::string& path);
/// A built-in palette, or else a file. Empty gives thermalpalette's default. Throws if there is neither.
Palette palette_called(const std::string& name, const Warn& warn);

/// Turns frames into the bytes of a file each, or of the next part of a .seq.
class StillEncoder {
 public:
  StillEncoder(FileFormat format, const Palette& palette)
      : format_(format), palette_(palette), blocks_(format == FileFormat::Seq) {}

  Bytes encode(const Still& still);
  [[nodiscard]] const FlirBlocks& blocks() const { return blocks_; }

 private:
  FileFormat format_;
  Palette palette_;
  ValueTable celsius_;
  FlirBlocks blocks_;
  Agc agc_;
  Painter painter_;
};

}  // namespace thermal
