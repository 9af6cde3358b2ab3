// SPDX-License-Identifier: LGPL-2.1-or-later
// boards/modes.txt, from which every overlay takes its sizes, against the model table.
#include <gmock/gmock.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "base/text.hpp"
#include "model/models.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

struct Row {
  std::string model, format, bus, sync, code, field, clock;
  int width = 0;
  int height = 0;
  Rate rate;

  [[nodiscard]] int row_bytes() const { return width * (code.ends_with("_1X8") ? 1 : 2); }
  [[nodiscard]] bool clock_carries(Rate frames) const {
    if (clock == "-") return true;
    // MIPI has two lanes, and uses both edges of its clock.
    const double bytes_a_cycle = bus == "mipi" ? 0.5 : bus == "8" ? 1 : 2;
    return std::stod(clock) * bytes_a_cycle >=
           1.0 * row_bytes() * height * frames.numerator / frames.denominator;
  }
};

std::vector<Row> read_rows() {
  std::ifstream file(THERMAL_SOURCE_DIR "/boards/modes.txt");
  std::vector<Row> rows;
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line.front() == '#') continue;
    std::istringstream words(line);
    Row& row = rows.emplace_back();
    words >> row.model >> row.format >> row.bus >> row.sync >> row.code >> row.width >> row.height >>
        row.field >> row.rate.numerator;
    if (words.peek() == '/') words.ignore() >> row.rate.denominator;
    words >> row.clock;
    EXPECT_TRUE(words && words.eof()) << line;
  }
  EXPECT_FALSE(rows.empty());
  return rows;
}

std::string transport_of(const Row& row) {
  return cat(row.model, " ", row.format.substr(0, row.format.find('/')), " on ", row.bus, ": ",
             row.row_bytes(), " bytes x ", row.height, ", ", row.field);
}

std::string transport_of(const Model& model, const Mode& mode) {
  const Packing& packing = *mode.packing;
  const std::map<Bus, const char*> buses = {{Bus::Bits8, "8"}, {Bus::Bits14, "16"}, {Bus::Bits16, "16"}};
  return cat(model.name, " ", name_of(packing.format), " on ",
             packing.format == Format::Mipi ? "mipi" : buses.at(packing.bus), ": ",
             mode.width * (packing.image_bytes + (packing.temperature_bits > 0 ? 2 : 0)), " bytes x ",
             mode.height + packing.extra_lines, ", ",
             packing.format == Format::Bt656 ? "interlaced" : "none");
}

/// Every mode that reaches a board's receiver, rather than USB or a grabber.
std::map<std::string, Mode> wired_modes() {
  std::map<std::string, Mode> wired;
  for (const Model& model : models()) {
    for (const Mode& mode : model.modes) {
      if (!model.usb_ids.empty() || std::string_view(model.name) == "hm-tm5x") continue;
      wired.emplace(transport_of(model, mode), mode);
    }
  }
  return wired;
}

TEST(Boards, TheTableHasTheTransportOfEveryWiredModeAndNoOther) {
  std::vector<std::string> listed;
  std::vector<std::string> wanted;
  for (const Row& row : read_rows()) listed.push_back(transport_of(row));
  for (const auto& [transport, mode] : wired_modes()) wanted.push_back(transport);
  EXPECT_THAT(listed, testing::UnorderedElementsAreArray(wanted));
}

TEST(Boards, ARateIsTheModelsUnlessTheClockCannotCarryThat) {
  const auto wired = wired_modes();
  for (const Row& row : read_rows()) {
    SCOPED_TRACE(transport_of(row));
    const Rate rate = wired.at(transport_of(row)).rate;
    EXPECT_EQ(row.rate, rate);
    EXPECT_TRUE(row.clock_carries(row.rate));
  }
}

TEST(Boards, CodeAndSyncSuitTheBus) {
  const std::map<std::string, std::string> endings = {
      {"mipi", "_1X8"}, {"8", "_[12]X8"}, {"14", "_1X14"}, {"16", "_1X16"}};
  const auto wired = wired_modes();
  for (const Row& row : read_rows()) {
    SCOPED_TRACE(transport_of(row));
    EXPECT_THAT(row.code, testing::ContainsRegex(endings.at(row.bus) + "$"));
    const bool has_codes = wired.at(transport_of(row)).packing->codes == Codes::Usual;
    EXPECT_THAT(row.sync, testing::MatchesRegex(row.bus == "mipi" ? "-"
                                                : has_codes       ? "lines|codes"
                                                                  : "lines"));
  }
}

}  // namespace
}  // namespace thermal::test
