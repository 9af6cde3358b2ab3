// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/properties.hpp"
#include "measure/calibrator.hpp"
#include "wire/layout.hpp"

namespace thermal {

enum class SimScene { Room, Fire };

struct SourceSettings {
  std::string device = "/dev/video0";
  std::string location;
  bool configure_graph = true;
  bool loop = false;
  int track = -1;
  std::string start;
  StreamSettings stream;
  Rate framerate;  ///< 0 leaves it to the stream and the model.
  std::string pixel_format;
  CalibrationOverride calibration;
  CurveSettings curve;
  int num_buffers = -1;
  int timeout_ms = 2000;
  bool reconnect = true;
  bool wait_for_device = false;
  bool is_live = false;
  bool metadata_rows = false;
  GstClockTime max_queue_time = 0;
  SimScene sim_scene = SimScene::Room;
};

const PropertyTable<SourceSettings>& source_properties();

}  // namespace thermal
