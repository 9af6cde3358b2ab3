// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "measure/calibration.hpp"
#include "model/models.hpp"

namespace thermal {

constexpr int kMaxStride = 32768;
constexpr int kMaxTelemetry = 64;
constexpr int kMaxHeader = 16 << 20;

enum class Sync { Auto, Embedded, External };
inline constexpr std::array kSyncNames = {"auto", "embedded", "external"};

enum class Fields { Progressive, TopFirst, BottomFirst };

/// The user's settings for a stream. Zero and Auto mean "detect it".
struct StreamSettings {
  const Model* model = nullptr;
  Format format = Format::Auto;
  Sync sync = Sync::Auto;
  int width = 0;
  int height = 0;
  int stride = 0;
  bool byte_swap = false;
  int bit_shift = 0;
  int telemetry_top = 0;
  int telemetry_bottom = 0;
  int header_bytes = 0;
  int trailer_bytes = 0;
  std::string data_lines;        ///< As parse_data_lines() takes it.
  bool own_calibration = false;  ///< The user has replaced the model's calibration.

  [[nodiscard]] int telemetry() const { return telemetry_top + telemetry_bottom; }
  [[nodiscard]] int wrapping_bytes() const { return header_bytes + trailer_bytes; }
};

/// Everything needed to take a frame apart.
struct Layout : Mode {
  Layout(const Mode& mode, const Model* of_model);

  const Model* model;  ///< Null for a module that is not in the model table.
  Pixels image;        ///< packing->image, unless the driver reports another byte order.
  Fields fields;
  /// The camera labels its temperature words as YUYV, so the data may really be a YUYV picture.
  bool may_be_picture;
  /// Its telemetry says that the words are counts, whatever the mode's calibration is.
  bool has_counts = false;
  int header_bytes = 0;    ///< Before each frame.
  int wrapping_bytes = 0;  ///< The header and the trailer.

  /// False for format=y16 until its size has been taken from the input.
  [[nodiscard]] bool has_size() const { return width > 0; }
  [[nodiscard]] bool has_image() const { return image != Pixels::None; }
  [[nodiscard]] bool has_temperature() const { return packing->temperature_bits != 0; }
  [[nodiscard]] size_t image_bytes() const { return static_cast<size_t>(width) * packing->image_bytes; }
  [[nodiscard]] size_t temperature_offset() const { return packing->stacked ? 0 : image_bytes(); }
  [[nodiscard]] int first_temperature_row() const { return (packing->stacked ? height : 0) + telemetry_top; }
  [[nodiscard]] int first_image_row() const { return packing->stacked ? 0 : telemetry_top; }
  /// Two rows of temperatures fill one line, and four lines of other data follow them.
  [[nodiscard]] int first_large_picture_row() const { return height / 2 + 4; }
  [[nodiscard]] TelemetryKind telemetry_kind() const {
    return model != nullptr && telemetry_top + telemetry_bottom > 0 ? model->telemetry : TelemetryKind::None;
  }
  [[nodiscard]] bool is_lepton() const {
    return model != nullptr && model->telemetry == TelemetryKind::Lepton;
  }
  /// Active bytes of one line on the wire.
  [[nodiscard]] size_t line_bytes() const {
    if (packing->large_picture) return 2 * image_bytes();
    return temperature_offset() + (has_temperature() ? static_cast<size_t>(width) * 2 : 0);
  }
  /// Active lines of one frame on the wire.
  [[nodiscard]] int lines() const {
    if (packing->large_picture) return first_large_picture_row() + 2 * height;
    return first_temperature_row() + height + telemetry_bottom + packing->extra_lines;
  }
  /// Active lines with F = 0 and F = 1 between sync codes.
  [[nodiscard]] std::array<int, 2> field_lines() const;
  /// The row that a field's line belongs in, or -1 for a line that is left out.
  [[nodiscard]] int row_of(int field, int line) const;
  [[nodiscard]] std::optional<Calibration> calibration() const;
  /// The properties that select this layout, such as "model=c256 format=cds3".
  [[nodiscard]] std::string properties() const;

  bool operator==(const Layout& other) const;
};

/// The layouts that the settings allow, likeliest first. Throws if there is none.
std::vector<Layout> candidates(const StreamSettings& settings);
/// Those of every model, also the ones that need it named.
std::vector<Layout> all_layouts();
std::string list_properties(const std::vector<Layout>& layouts);

}  // namespace thermal
