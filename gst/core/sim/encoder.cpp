// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/encoder.hpp"

#include <algorithm>

#include "wire/telemetry.hpp"

namespace thermal::sim {
namespace {

/// A run of lines with the same F and V.
struct Band {
  bool field;
  bool blanking;
  int lines;
};

std::vector<Band> bands_of(const Layout& layout, const Wiring& wiring) {
  if (!wiring.codes) return {{false, false, layout.lines()}};
  const auto [first, second] = layout.field_lines();
  if (layout.fields == Fields::Progressive) {
    return {{false, true, wiring.blanking_lines / 2},
            {false, false, first},
            {false, true, (wiring.blanking_lines + 1) / 2}};
  }
  // ITU-R BT.656, table 1.
  if (layout.fields == Fields::TopFirst) {
    return {{false, true, 22}, {false, false, first}, {false, true, 2},
            {true, true, 23},  {true, false, second}, {true, true, 2}};
  }
  return {{true, true, 3},  {false, true, 16},     {false, false, first}, {false, true, 2},
          {true, true, 17}, {true, false, second}, {true, true, 0}};
}

size_t clock_bytes(const Layout& layout) {
  return layout.packing->bus == Bus::Bits8 ? 1 : 2;
}

size_t blanking_bytes(const Layout& layout, const Wiring& wiring) {
  if (layout.fields != Fields::Progressive) return layout.fields == Fields::TopFirst ? 280 : 268;
  return wiring.blanking_clocks * clock_bytes(layout);
}

size_t data_offset(const Layout& layout, const Wiring& wiring) {
  return wiring.codes ? 8 * clock_bytes(layout) + blanking_bytes(layout, wiring) : 0;
}

void put_code(uint8_t* to, Bus bus, uint8_t xy) {
  if (bus == Bus::Bits8) {
    store(to, 0xFFU | static_cast<uint32_t>(xy) << 24);
  } else {
    const uint64_t pins = bus == Bus::Bits14 ? 0x3FFF : 0xFFFF;
    store(to, pins | (uint64_t{xy} * 0x0101 & pins) << 48);
  }
}

void put_line(uint8_t* to, const Layout& layout, const SensorFrame& frame, int line) {
  const Packing& packing = *layout.packing;
  const auto width = static_cast<size_t>(layout.width);
  if (const int row = line - layout.first_image_row();
      layout.has_image() && row >= 0 && row < layout.height) {
    if (layout.image == Pixels::Gray8 && packing.image_bytes == 2) {
      for (size_t x = 0; x < width; ++x) {
        store(to + 2 * x, static_cast<uint16_t>(frame.image[row * width + x] << packing.grey_shift));
      }
    } else {
      std::memcpy(to, &frame.image[row * layout.image_bytes()], layout.image_bytes());
    }
  }
  const int y = line - layout.first_temperature_row();
  if (layout.has_temperature() && y >= 0 && y < layout.height) {
    std::memcpy(to + layout.temperature_offset(), &frame.temperature[y * width], 2 * width);
  } else if (layout.telemetry_kind() != TelemetryKind::None) {
    std::memcpy(to, &make_telemetry(layout, frame.ffc_is_running)[(y < 0 ? line : y - layout.height) * width],
                2 * width);
  }
}

void cross_lines(Bytes& bytes, const std::vector<int>& lines) {
  if (lines.empty()) return;
  const size_t width = lines.size() > 8 ? 2 : 1;
  // What each value of a clock's first and second byte puts on the receiver's lines.
  std::array<std::array<uint16_t, 256>, 2> levels{};
  for (size_t line = 0; line < lines.size(); ++line) {
    for (size_t value = 0; value < 256; ++value)
      levels.at(line / 8).at(value) |= (value >> line % 8 & 1) << lines[line];
  }
  for (size_t i = 0; i + width <= bytes.size(); i += width) {
    const uint16_t received = levels[0][bytes[i]] | levels[1][bytes[i + width - 1]];
    std::memcpy(&bytes[i], &received, width);
  }
}

void receive(Bytes& bytes, const Wiring& wiring) {
  cross_lines(bytes, wiring.data_lines);
  if (wiring.bit_shift == 0 && !wiring.byte_swap) return;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const auto word = static_cast<uint16_t>(load<uint16_t>(&bytes[i]) << wiring.bit_shift);
    store(&bytes[i], wiring.byte_swap ? std::rotl(word, 8) : word);
  }
}

Transport rows_of(const Layout& layout, const Wiring& wiring) {
  Transport transport;
  transport.row_bytes = std::max<size_t>(wiring.stride, data_offset(layout, wiring) + layout.line_bytes());
  for (const Band& band : bands_of(layout, wiring)) transport.rows += band.lines;
  transport.samples = layout.packing->bus == Bus::Bits8 ? SampleFormat::Octets : SampleFormat::Words;
  return transport;
}

}  // namespace

Transport transport_of(const Layout& layout, const Wiring& wiring) {
  const Transport rows = rows_of(layout, wiring);
  if (wiring.header_bytes + wiring.trailer_bytes == 0) return rows;
  return {wiring.header_bytes + rows.row_bytes * rows.rows + wiring.trailer_bytes, 1, rows.samples};
}

Bytes encode(const Layout& layout, const SensorFrame& frame, const Wiring& wiring) {
  const Transport transport = rows_of(layout, wiring);
  Bytes blank_line(transport.row_bytes);
  for (size_t i = 0; i < blank_line.size(); ++i) blank_line[i] = layout.packing->blanking() >> (i % 2 * 8);

  Bytes bytes(wiring.header_bytes);
  bytes.reserve(bytes.size() + transport.row_bytes * transport.rows);
  const size_t data_at = data_offset(layout, wiring);
  for (const Band& band : bands_of(layout, wiring)) {
    for (int line = 0; line < band.lines; ++line) {
      append(bytes, blank_line);
      uint8_t* start = &bytes[bytes.size() - blank_line.size()];
      if (wiring.codes) {
        put_code(start, layout.packing->bus, xy_byte(band.field, band.blanking, true));
        put_code(start + data_at - 4 * clock_bytes(layout), layout.packing->bus,
                 xy_byte(band.field, band.blanking, false));
      }
      const int row = wiring.codes ? layout.row_of(band.field ? 1 : 0, line) : line;
      if (!band.blanking && row >= 0) put_line(start + data_at, layout, frame, row);
    }
  }
  bytes.resize(bytes.size() + wiring.trailer_bytes);
  receive(bytes, wiring);
  return bytes;
}

}  // namespace thermal::sim
