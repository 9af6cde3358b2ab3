// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/telemetry_unit.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

constexpr double kFinestStep = 0.01;
/// The pad has twice the finest step. 0.02 K reaches 1037 C, which is beyond either camera's range.
constexpr int kPadSteps = 2;

/// The user's scale may name either step of the camera, and may correct it by a little.
double finest_step(double scale, TelemetryKind kind) {
  const int coarse = kind == TelemetryKind::Lepton ? 10 : 2;
  for (const double finest : {scale, scale / coarse}) {
    if (std::abs(finest / kFinestStep - 1) <= 0.2) return finest;
  }
  refuse(cat("temperature-scale=", scale,
             " is no step of this camera. If it is radiometric, set temperature-scale=0.01, and each frame "
             "gets its own step. For raw counts, set calibration-points instead."));
}

}  // namespace

std::optional<Calibration> TelemetryUnit::calibration_of(const Layout& layout) const {
  if (!layout.has_temperature()) return std::nullopt;
  const TelemetryKind kind = layout.telemetry_kind();
  // Where degrees are expected, frames of counts are dropped, and the pad keeps its unit.
  const bool keeps_unit =
      layout.has_counts && !calibrator_.converts() && (first_step_ || calibrator_.is_set());
  auto calibration = calibrator_.calibration(keeps_unit ? Calibration{kFinestStep, 0} : layout.calibration(),
                                             layout.packing->temperature_mask());
  if (kind != TelemetryKind::None && !calibrator_.converts() && calibration)
    calibration->scale = kPadSteps * finest_step(calibration->scale, kind);
  return calibration;
}

Filler TelemetryUnit::check(const FrameInfo& frame) {
  if (!frame.telemetry || !calibration_of(frame.layout)) return Filler::None;
  const std::optional<int> step = frame.telemetry->step;
  if (!first_step_) first_step_ = step;
  if (frame.layout.telemetry_kind() == TelemetryKind::Lepton)
    return step || calibrator_.converts() ? Filler::None : Filler::Counts;
  if (!frame.telemetry->is_found) return Filler::NoTelemetry;
  if (!step) return Filler::UnknownGain;
  return calibrator_.converts() && step != first_step_ ? Filler::OtherGain : Filler::None;
}

void TelemetryUnit::convert(const Plane& words, const FrameInfo& frame) const {
  const Layout& layout = frame.layout;
  calibrator_.convert(words, layout.width, layout.height);
  if (!frame.telemetry || calibrator_.converts()) return;
  if (const auto pad = calibration_of(layout))
    rescale(words, layout.width, layout.height,
            {pad->scale / kPadSteps * frame.telemetry->step.value_or(1), pad->offset}, *pad);
}

const char* TelemetryUnit::take_warning(const FrameInfo& frame, Filler problem) {
  const Layout& layout = frame.layout;
  if (layout.model == nullptr || layout.model->telemetry == TelemetryKind::None) return nullptr;
  const char* warning = nullptr;
  if (problem != Filler::None) {
    warning = explain(problem);
  } else if (layout.has_counts && !calibrator_.converts()) {
    warning = explain(Filler::Counts);
  } else if (!frame.telemetry && calibration_of(layout)) {
    warning =
        "The camera sends no telemetry, so a change of its step or gain would make the temperatures wrong. "
        "Keep those fixed, or let it send telemetry.";
  } else if (!frame.telemetry && layout.is_lepton()) {
    warning =
        "The Lepton sends no telemetry, so its unit is not known, and readings are counts. If it is a Lepton "
        "2.5 or 3.5 with TLinear on, set temperature-scale=0.01. In thermal-tool, that is "
        "--temperature-scale 0.01.";
  }
  if (warning == nullptr || std::ranges::count(given_, warning) > 0) return nullptr;
  return given_.emplace_back(warning);
}

}  // namespace thermal
