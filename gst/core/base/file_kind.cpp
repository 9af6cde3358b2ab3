// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/file_kind.hpp"

#include <array>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

using namespace std::string_view_literals;

struct FileKind {
  /// The file's first bytes, in which ? stands for any. No signature is so short that a capture could begin
  /// like it.
  std::string_view signature;
  const char* name;
  const char* cure;
};

constexpr const char* kStillCure =
    "Still pictures are not read here. Open a radiometric one in a thermography program, or a TIFF in "
    "degrees in ImageJ. If it holds 16-bit counts, save them raw, and read those with format=y16, "
    "width and height.";
constexpr const char* kVideoCure =
    "It has colours or greys, and no temperatures. Open it in a player, or give it to thermalpalette through "
    "decodebin.";

constexpr std::array kFileKinds = {
    FileKind{"\xFF\xD8\xFF???JFIF", "a JPEG picture", kStillCure},
    FileKind{"\xFF\xD8\xFF???Exif", "a JPEG picture", kStillCure},
    FileKind{"\xFF\xD8\xFF\xDB\0"sv, "a JPEG picture", kStillCure},
    FileKind{"\xFF\xD8\xFF\xFE\0"sv, "a JPEG picture", kStillCure},
    FileKind{"FFF\0"sv, "a FLIR sequence (SEQ or CSQ)",
             "Open it in FLIR's programs, in ImageJ with ThermImageJ, or with flirpy."},
    FileKind{"II*\0"sv, "a TIFF picture", kStillCure},
    FileKind{"MM\0*"sv, "a TIFF picture", kStillCure},
    FileKind{"\x89PNG\r\n", "a PNG picture", kStillCure},
    FileKind{"????ftyp", "an MP4 or QuickTime video", kVideoCure},
    FileKind{"RIFF????AVI ", "an AVI video", kVideoCure},
    FileKind{"PK\3\4", "a ZIP archive", "Unpack it first."},
    FileKind{"\x93NUMPY", "a NumPy array",
             "Save it with tofile(), and read that with format=y16, width and height."}};

const FileKind* file_kind_of(const InputFile& file) {
  const Bytes start = file.read_at(0, 16);
  const auto* kind = std::ranges::find_if(kFileKinds, [&](const FileKind& known) {
    return start.size() >= known.signature.size() &&
           std::equal(known.signature.begin(), known.signature.end(), start.begin(),
                      [](char wanted, uint8_t byte) {
                        return wanted == '?' || static_cast<uint8_t>(wanted) == byte;
                      });
  });
  return kind != kFileKinds.end() ? kind : nullptr;
}

}  // namespace

bool is_matroska(ByteView start) {
  return start.size() >= 4 && load<uint32_t>(start.data()) == 0xA3DF451A;
}

void refuse_other_kinds(const InputFile& file, const std::string& path) {
  if (const FileKind* kind = file_kind_of(file))
    throw Error(Error::Kind::Stream, cat(path, " is ", kind->name, ", not a raw capture. ", kind->cure));
}

}  // namespace thermal
