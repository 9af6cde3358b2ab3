// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <linux/videodev2.h>

#include "support/data.hpp"

namespace thermal::test {

/// What a shell command prints. It must succeed.
std::string shell(const std::string& command);

/// A pair of vivid's nodes: what is written to the output comes back from the capture node, as it would
/// from a receiver with a module on it.
class Loopback {
 public:
  struct Setup {
    const char* fourcc;
    int width;
    int height;
    bool multiplanar = false;
    int bytes_per_line = 0;  ///< Of the capture node; 0 is no padding.
    const char* field = "none";
    bool analogue = false;
  };

  Loopback(const Setup& setup, const std::vector<Bytes>& frames);
  Loopback(const Loopback&) = delete;
  Loopback& operator=(const Loopback&) = delete;
  ~Loopback();

  const std::string& device() const { return capture_; }
  /// Runs v4l2-ctl on the capture node.
  std::string control(const std::string& arguments) const;
  void unplug();
  void plug_in();

 private:
  void start();
  void stop();

  Setup setup_;
  std::string capture_;
  std::string output_;
  TemporaryFolder folder_;
  int writer_ = 0;
};

/// Reloads the driver's devices, which resets all their settings.
void reset_vivid();

}  // namespace thermal::test
