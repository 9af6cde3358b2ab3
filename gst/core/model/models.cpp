// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/models.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

using namespace packings;

constexpr Mode kPal{&kBt656, 720, 576, {25, 1}};
constexpr Mode kNtsc{&kBt656, 720, 486, {30000, 1001}};
constexpr Mode kNtscCropped{&kBt656, 720, 480, {30000, 1001}};  // As most grabbers deliver it.
/// An ADV7280-M makes a frame of each field, and sends 27 rows of blanking with it.
constexpr Mode kNtscAdv7280{&kDeinterlaced, 720, 507, {60000, 1001}};

std::vector<Mode> modes(int width, int height, int rate, std::initializer_list<const Packing*> packings,
                        std::initializer_list<Mode> others = {}) {
  std::vector<Mode> all;
  for (const Packing* packing : packings) all.push_back({packing, width, height, {rate, 1}});
  all.insert(all.end(), others);
  return all;
}

Mode flir_mode(int width, int height, int rate, int telemetry_rows = 0, double kelvin_per_count = 0) {
  return {&kY16, width, height, {rate, 1}, 0, telemetry_rows, kelvin_per_count, true};
}

std::vector<Mode> with_rate(const Packing* packing, Rate rate, std::vector<Mode> all) {
  std::ranges::find(all, packing, &Mode::packing)->rate = rate;
  return all;
}

}  // namespace

const std::vector<Model>& models() {
  static const std::vector<Model> table = {
      {"c256", "IRay C256", 0.1, "c256",
       modes(256, 192, 25, {&kCds3, &kMipi, &kCds2Grey, &kLvcmos, &kDrc10, &kDrcBytes})},
      {"f384", "IRay F384", 0.1, "iray-f",
       modes(384, 288, 50, {&kCds2, &kCds3, &kBt1120, &kBt601, &kLvcmos, &kDrc8, &kDrcBytes})},
      // At 37.5 MHz, the F640's 8-bit bus carries at most 28 frames per second of cds3.
      {"f640", "IRay F640", 0.1, "iray-f",
       with_rate(&kCds3, {25, 1},
                 modes(640, 512, 50, {&kCds2, &kCds3, &kBt1120, &kBt601, &kLvcmos, &kDrc8, &kDrcBytes}))},
      {"micro3", "IRay Micro III", 0.1, "micro3",
       modes(640, 512, 25, {&kCds2, &kMipi, &kBt1120, &kLvcmos, &kDrc8, &kDrcBytes}, {kPal, kNtsc})},
      {"ds-2tm06-nf", "Hikvision DS-2TM06-NF", 0, "ds-2tm06-nf", {kPal}},
      {"ds-2tm06-lf", "Hikvision DS-2TM06-LF/A", 0, "ds-2tm06-lf", modes(640, 512, 50, {&kRawYuv}, {kPal})},
      {"hm-tm5x", "HIKMICRO HM-TM5X", 0, "hm-tm5x", {kPal, kNtsc, kNtscCropped, kNtscAdv7280}},
      {"tiny1",
       "Tiny1-C, P2 Pro and TC001 USB cameras",
       1.0 / 64,
       "tiny1",
       modes(256, 192, 25, {&kStacked}, {{&kLargePicture, 256, 192, {25, 1}, 0, 0, 1.0 / 16, true}}),
       nullptr,
       {0x0BDA5830, 0x0BDA5840, 0x0F7E00BC}},
      {"p2",
       "Thermal Master P2 USB camera",
       1.0 / 64,
       nullptr,
       {{&kStacked, 256, 192, {25, 1}, 2}},
       "a UTi260B is reported to need format=stacked width=256 height=192 telemetry-bottom=2 "
       "temperature-scale=0.0625",
       {0x34744321}},
      {"lepton",
       "FLIR Lepton on a PureThermal board",
       0,
       "lepton",
       // A Lepton 2 sends each of its 9 pictures a second three times.
       {flir_mode(160, 120, 9, 2, 0.01), flir_mode(80, 60, 27, 3, 0.01), flir_mode(160, 120, 9),
        flir_mode(80, 60, 27)},
       nullptr,
       {0x1E4E0100},
       TelemetryKind::Lepton},
      {"boson",
       "FLIR Boson",
       0,
       "boson",
       {flir_mode(640, 512, 60, 2), flir_mode(320, 256, 60, 2), flir_mode(640, 512, 60),
        flir_mode(320, 256, 60)},
       nullptr,
       {0x09CB4007},
       TelemetryKind::Boson},
  };
  return table;
}

const Model& model_named(std::string_view name) {
  for (const Model& model : models()) {
    if (name == model.name) return model;
  }
  refuse(cat("There is no model '", printable(name),
             "'. Choose one of: ", join(names_of(models(), &Model::name)), "."));
}

}  // namespace thermal
