// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string_view>
#include <vector>

#include "base/rate.hpp"
#include "model/formats.hpp"

namespace thermal {

/// The largest width or height of a picture.
constexpr int kMaxSize = 4096;

/// One kind of stream that a module can send.
struct Mode {
  const Packing* packing;
  int width;
  int height;
  Rate rate;
  /// Rows of telemetry above and below the temperatures.
  int telemetry_top = 0;
  int telemetry_bottom = 0;
  double kelvin_per_count = 0;  ///< In place of the model's, unless it is 0.
  /// Its size is not enough to recognise it by, so the user or the camera's USB id must name the model.
  bool needs_model = false;
};

/// Whose rows of telemetry a model sends, if we can read them.
enum class TelemetryKind { None, Lepton, Boson };

struct Model {
  const char* name;
  const char* description;
  double kelvin_per_count;  ///< 0 for a module without calibrated output.
  const char* dialect;      ///< Its command set, or null.
  std::vector<Mode> modes;  ///< The default first.
  /// Advice for the user, if another camera sends frames of the same size with a different meaning.
  const char* lookalike = nullptr;
  /// Vendor and product. Webcams have some of these too, so a camera must also list one of the modes' sizes.
  std::vector<uint32_t> usb_ids = {};
  TelemetryKind telemetry = TelemetryKind::None;
};

/// Every supported module. The order gives the public enum values, so new rows go last.
const std::vector<Model>& models();
/// Throws an Error that lists the models if there is no such one.
const Model& model_named(std::string_view name);

}  // namespace thermal
