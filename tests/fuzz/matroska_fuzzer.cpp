// SPDX-License-Identifier: LGPL-2.1-or-later
// Input: a Matroska file.
#include <cstdlib>

#include "formats/ffv1.hpp"
#include "formats/track_reader.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace thermal;
  const ebml::Source source{
      size, [&](uint64_t offset, size_t count) {
        const ByteView rest = ByteView(data, size).subspan(std::min<uint64_t>(offset, size));
        return Bytes(rest.begin(), rest.begin() + static_cast<ptrdiff_t>(std::min(count, rest.size())));
      }};
  const matroska::Header header = matroska::read_header(source);
  for (const matroska::Track& track : header.tracks) {
    matroska::TrackReader reader(source, header, track);
    Nanoseconds last(-1);
    while (const auto packet = reader.next()) {
      if (packet->position <= last || packet->offset + packet->size > size) std::abort();
      last = packet->position;
      // The tool refuses larger pictures before it reads a packet.
      if (track.width > 64 || track.height > 64) continue;
      const Bytes bytes = reader.bytes_of(*packet);
      if (ffv1::passes_checksums(bytes) && bytes.size() < 9) std::abort();
    }
  }
  return 0;
}
