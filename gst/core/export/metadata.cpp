// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/metadata.hpp"

#include <array>
#include <ctime>

#include "base/text.hpp"

namespace thermal {

TiffDirectory main_directory() {
  TiffDirectory main;
  main.set_text(271, kCameraName);  // Make
  main.set_text(272, kCameraName);  // Model
  main.set_rational(282, 72);       // XResolution, YResolution and their unit, which are required
  main.set_rational(283, 72);
  main.set_short(296, 2);
  main.set_text(305, cat(kCameraName, " " THERMAL_VERSION));  // Software
  return main;
}

TiffDirectory exif_directory(const Still& still) {
  TiffDirectory exif;
  exif.set_undefined(36864, "0232");  // ExifVersion
  exif.set_undefined(40960, "0100");  // FlashpixVersion
  exif.set_short(40961, 0xFFFF);      // ColorSpace: none
  if (still.date) {
    const auto second = std::chrono::floor<std::chrono::seconds>(*still.date);
    const std::time_t since_1970 = second.time_since_epoch().count();
    std::tm utc{};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%Y:%m:%d %H:%M:%S", gmtime_r(&since_1970, &utc));
    exif.set_text(36867, text.data());  // DateTimeOriginal, its zone, and its milliseconds
    exif.set_text(36881, "+00:00");
    const std::string fraction = cat(1000 + (*still.date - second).count()).substr(1);
    exif.set_text(37521, fraction);
    exif.set_text(37520, fraction);  // Where OpenDroneMap looks
  }
  if (still.optics.focal_length > 0) exif.set_rational(37386, still.optics.focal_length);
  if (still.optics.pixel_pitch > 0) {
    exif.set_rational(41486, 1e4 / still.optics.pixel_pitch);  // FocalPlaneXResolution and Y, in a centimetre
    exif.set_rational(41487, 1e4 / still.optics.pixel_pitch);
    exif.set_short(41488, 3);
  }
  return exif;
}

std::string_view xmp_packet() {
  return "<?xpacket begin=\"\xEF\xBB\xBF\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>"
         R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)"
         R"(<rdf:Description rdf:about="" xmlns:Camera="http://pix4d.com/camera/1.0">)"
         "<Camera:BandName><rdf:Seq><rdf:li>LWIR</rdf:li></rdf:Seq></Camera:BandName>"
         R"(</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>)";
}

}  // namespace thermal
