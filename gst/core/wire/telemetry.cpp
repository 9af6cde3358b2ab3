// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/telemetry.hpp"

#include <algorithm>

namespace thermal {
namespace {

constexpr int kFfcImminent = 1;
constexpr int kFfcRunning = 2;
constexpr int kFfcDone = 3;

// Places of words, counted through the rows.
constexpr int kLeptonRevision = 0;
constexpr int kLeptonStatus = 3;
constexpr int kLeptonTlinear = 208;
constexpr int kLeptonFineStep = 209;
constexpr int kBosonStatus = 38;
constexpr int kBosonMarker = 89;
constexpr std::array<uint16_t, 3> kMarkerWords = {0x5A5A, 0xA55A, 0xA5A5};

Telemetry read_lepton(Layout& layout, const WordAt& word_at) {
  const int first_row = layout.telemetry_top > 0 ? 0 : layout.height;
  const int words = (layout.telemetry_top + layout.telemetry_bottom) * layout.width;
  const auto word = [&](int index) {
    return index < words ? word_at(first_row + index / layout.width, index % layout.width) : 0;
  };
  int ffc = word(kLeptonStatus) >> 4 & 3;
  // Revision 8 has no state "imminent", so the later states have lower numbers.
  if (word(kLeptonRevision) == 8 && ffc > 0) ++ffc;
  Telemetry telemetry{.ffc_is_running = ffc == kFfcRunning, .ffc_is_imminent = ffc == kFfcImminent};
  if (word(kLeptonTlinear) == 1 && word(kLeptonFineStep) <= 1)
    telemetry.step = word(kLeptonFineStep) == 1 ? 1 : 10;
  layout.has_counts = !telemetry.step;
  return telemetry;
}

Telemetry read_boson(Layout& layout, const WordAt& word_at) {
  const auto has_marker = [&](int row) {
    return layout.width >= kBosonMarker + 3 &&
           std::array{word_at(row, kBosonMarker), word_at(row, kBosonMarker + 1),
                      word_at(row, kBosonMarker + 2)} == kMarkerWords;
  };
  const bool is_on_top = has_marker(0);
  if (!is_on_top && !has_marker(layout.height)) return {.is_found = false};
  if (is_on_top != (layout.telemetry_top > 0)) std::swap(layout.telemetry_top, layout.telemetry_bottom);
  const int status = word_at(is_on_top ? 0 : layout.height, kBosonStatus);
  // 0 is high and 1 is low. Under automatic gain, nothing says which of them the frame has.
  const int gain = status >> 2 & 7;
  return {(status & 3) == kFfcRunning, gain <= 1 ? std::optional(1 + gain) : std::nullopt};
}

}  // namespace

Telemetry read_telemetry(Layout& layout, const WordAt& word_at) {
  return (layout.telemetry_kind() == TelemetryKind::Lepton ? read_lepton : read_boson)(layout, word_at);
}

std::vector<uint16_t> make_telemetry(const Layout& layout, bool ffc_is_running) {
  std::vector<uint16_t> words(kLeptonFineStep + 1);
  const int ffc = ffc_is_running ? kFfcRunning : kFfcDone;
  if (layout.telemetry_kind() == TelemetryKind::Lepton) {
    words[kLeptonStatus] = ffc << 4;
    words[kLeptonTlinear] = words[kLeptonFineStep] = 1;
  } else {
    words[kBosonStatus] = ffc;
    std::ranges::copy(kMarkerWords, &words[kBosonMarker]);
  }
  words.resize(static_cast<size_t>(layout.telemetry_top + layout.telemetry_bottom) * layout.width);
  return words;
}

}  // namespace thermal
