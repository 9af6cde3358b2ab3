// SPDX-License-Identifier: LGPL-2.1-or-later
#include "vivid.hpp"

#include <glib.h>
#include <sys/wait.h>

#include <csignal>
#include <fstream>
#include <utility>

#include "base/text.hpp"

namespace thermal::test {
namespace {

void tell_driver(const char* what) {
  std::ofstream(cat("/sys/bus/platform/drivers/vivid/", what)) << "vivid.0";
}

}  // namespace

std::string shell(const std::string& command) {
  g_autofree gchar* output = nullptr;
  gint status = -1;
  g_spawn_command_line_sync(command.c_str(), &output, nullptr, &status, nullptr);
  std::string text = output != nullptr ? output : "";
  EXPECT_EQ(status, 0) << command << "\n" << text;
  return text;
}

void reset_vivid() {
  tell_driver("unbind");
  tell_driver("bind");
}

Loopback::Loopback(const Setup& setup, const std::vector<Bytes>& frames)
    : setup_(setup),
      capture_(setup.multiplanar ? "/dev/video2" : "/dev/video0"),
      output_(setup.multiplanar ? "/dev/video3" : "/dev/video1") {
  Bytes all;
  for (const Bytes& frame : frames) append(all, frame);
  folder_.write("frames", all);
  start();
}

Loopback::~Loopback() {
  stop();
}

std::string Loopback::control(const std::string& arguments) const {
  return shell(cat("v4l2-ctl -d ", capture_, " ", arguments));
}

void Loopback::start() {
  const std::string size = cat("width=", setup_.width, ",height=", setup_.height);
  const std::string format = cat(size, ",pixelformat='", setup_.fourcc, "',field=", setup_.field);
  if (setup_.analogue) {
    control("-i 2 -s pal");
    shell(cat("v4l2-ctl -d ", output_, " -o 0 -s pal --set-fmt-video-out ", format));
  } else {
    control("-i 3 -c enable_capture_scaler=0");
    shell(cat("v4l2-ctl -d ", output_, " -o 1 -c enable_output_scaler=0"));
    shell(cat("v4l2-ctl -d ", output_, " --set-fmt-video-out ", format,
              " --set-selection-output target=crop,", size, " --set-selection-output target=compose,", size));
  }
  control(cat("-c loop_video=1,osd_text_mode=2 -v ", format, ",bytesperline=", setup_.bytes_per_line));
  if (!setup_.analogue) {
    control(cat("--set-selection target=crop,", size, " --set-selection target=compose,", size));
  }

  g_auto(GStrv) words =
      g_strsplit(cat("v4l2-ctl --silent -d ", output_, " --stream-out-mmap --stream-loop --stream-from ",
                     folder_.path("frames"))
                     .c_str(),
                 " ", -1);
  const auto flags = static_cast<GSpawnFlags>(G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD |
                                              G_SPAWN_STDOUT_TO_DEV_NULL | G_SPAWN_STDERR_TO_DEV_NULL);
  ASSERT_TRUE(g_spawn_async(nullptr, words, nullptr, flags, nullptr, nullptr, &writer_, nullptr));
  // Until the output runs, the capture node sends a test pattern.
  const std::string output_thread = cat("vivid-00", setup_.multiplanar ? 1 : 0, "-vid-o");
  ASSERT_TRUE(eventually([&] { return shell("busybox ps").find(output_thread) != std::string::npos; }));
}

void Loopback::stop() {
  if (writer_ == 0) return;
  kill(writer_, SIGKILL);
  waitpid(std::exchange(writer_, 0), nullptr, 0);
}

void Loopback::unplug() {
  tell_driver("unbind");
  stop();
}

void Loopback::plug_in() {
  tell_driver("bind");
  start();
}

}  // namespace thermal::test
