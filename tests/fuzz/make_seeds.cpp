// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes the fuzzers' first inputs, made by our own encoders, to FOLDER/decoder and so on.
#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>

#include "base/text.hpp"
#include "control/dialects.hpp"
#include "render/palette/palettes.hpp"
#include "sim/responder.hpp"
#include "stream/metadata_rows.hpp"

namespace {

using namespace thermal;

void write(const std::filesystem::path& folder, const std::string& name, ByteView bytes) {
  std::filesystem::create_directories(folder);
  std::ofstream(folder / name, std::ios::binary)
      .write(reinterpret_cast<const char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
}

void write_captures(const std::filesystem::path& folder) {
  int number = 0;
  for (const Packing* packing : packings::kGeneric) {
    const Layout layout{{packing, 8, 4, {25, 1}}, nullptr};
    sim::Camera camera(layout);
    for (uint8_t habits = 0; habits < 16; ++habits) {
      const sim::Wiring wiring{(habits & 8) != 0, (habits & 1) * 64, (habits & 2) != 0, (habits & 4) / 2, 4};
      Bytes seed{static_cast<uint8_t>(packing->format), static_cast<uint8_t>(habits & 7), 0, 99};
      for (int frame = 0; frame < (packing == &packings::kBt656 ? 1 : 3); ++frame) {
        append(seed, sim::encode(layout, camera.film(frame, {}), wiring));
      }
      write(folder, cat(number++), seed);
    }
  }
}

void write_exchanges(const std::filesystem::path& folder) {
  const std::vector<Target> serial = serial_targets();
  for (size_t model = 0; model < serial.size(); ++model) {
    const Target& target = serial[model];
    sim::Responder responder(target, std::make_shared<sim::Module>(), {});
    for (const CommandSpec& spec : target.dialect->commands) {
      const std::string value = spec.options.empty() ? cat(spec.max) : spec.options.back().name;
      std::vector<Request> requests;
      if (spec.write != nullptr) {
        requests.push_back(target.write_request(spec, spec.type == WireType::Position ? "1,1" : value));
      }
      if (spec.read != nullptr) requests.push_back(target.request(spec, spec.read));
      if (target.dialect->upgradable && std::string_view(spec.name) == "save-settings") {
        requests = {{&hikvision_short_codec(), {0xE0, 0}},
                    {&hikvision_short_codec(), {0xE1, 0}},
                    {&upgrade_codec(), {0xE4, 0, 0, 1}},
                    {&upgrade_codec(), {0xEE, 7}},
                    {&upgrade_codec(), {0xE5}},
                    {&upgrade_codec(), {0xE6}}};
      }
      Bytes seed{static_cast<uint8_t>(model), 5};
      for (const Request& request : requests) {
        const Packet packet{request.codec->frame_request(request.body), request.body};
        append(seed, packet.bytes);
        append(seed, responder.answer(packet, false).value_or(Bytes()));
      }
      write(folder, cat(target.model, "-", spec.name), seed);
    }
  }
}

void write_palettes(const std::filesystem::path& folder) {
  std::array<std::string, 5> texts = {"title\nposition;R;G;B\n", "", "Index\tRed\tGreen\tBlue\r\n", "",
                                      "# hex\n"};
  for (int level = 0; level < 256; ++level) {
    const Rgb colour = palettes().back().colours.at(level);
    const Bytes bytes{colour.r, colour.g, colour.b};
    texts[3].append(bytes.begin(), bytes.end());
    if (level % 51 != 0) continue;
    texts[0] += cat(level, ";", colour.r / 255.0, ";", colour.g / 255.0, ";", colour.b / 255.0, "\n");
    texts[1] += cat(colour.r, ",", colour.g, ",", colour.b, "\n");
    texts[2] += cat(level, "\t", colour.r, "\t", colour.g, "\t", colour.b, "\r\n");
    texts[4] += cat("#", to_hex(bytes, ""), "\n");
  }
  for (size_t i = 0; i < texts.size(); ++i) {
    Bytes seed(1 + texts.at(i).size(), i);
    std::ranges::copy(texts.at(i), seed.begin() + 1);
    write(folder, cat(i), seed);
  }
}

void write_settings(const std::filesystem::path& folder) {
  // The first byte chooses the f384.
  const std::array<std::string, 2> texts = {
      "\1# rig\r\nPalette = lava\nemissivity: 0,95\nmirror:\n",
      "\1{\"zoom\": 2, \"freeze\": true, \"width\": [\"a\"], \"gain\": null}"};
  for (size_t i = 0; i < texts.size(); ++i)
    write(folder, cat(i), Bytes(texts.at(i).begin(), texts.at(i).end()));
}

void write_rows(const std::filesystem::path& folder) {
  for (const int width : {1, 23, 80, 256}) {
    Bytes seed(2 + 2 * static_cast<size_t>(width) * (3 + metadata_row_count(width)), 0x70);
    seed[0] = width - 1;
    write_metadata_rows({&seed[2], ptrdiff_t{2} * width}, width, 3, {.calibration = Calibration{0.01, 0}});
    write(folder, cat(width), seed);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  write_captures(folder / "decoder");
  write_exchanges(folder / "uart");
  write_palettes(folder / "palette");
  write_rows(folder / "rows");
  write_settings(folder / "settings");
}
