// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/app/app.h>
#include <sys/resource.h>

#include <algorithm>
#include <iostream>
#include <thread>

#include "base/text.hpp"
#include "benchmarks.hpp"
#include "media/handles.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"
#include "support/module_on_pty.hpp"
#include "timing.hpp"

namespace thermal::bench {
namespace {

double microseconds_since(Clock::time_point start) {
  return std::chrono::duration<double, std::micro>(Clock::now() - start).count();
}

Owned<GstElement> play(const std::string& launch_line) {
  Owned<GstElement> pipeline(gst_parse_launch(launch_line.c_str(), nullptr));
  gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
  return pipeline;
}

/// From handing over a whole frame until the application has it, with three changes of thread.
void latency() {
  const Layout layout = test::layout_of("f640");
  Bytes wire = sim::encode(layout, test::random_frame(layout, 1), {.codes = true});
  const auto pipeline = play(
      "thermalsrc name=t source=\"appsrc name=in\" t.image ! fakesink t.temperature ! appsink name=out "
      "sync=false");
  const Owned<GstElement> in(gst_bin_get_by_name(GST_BIN(pipeline.get()), "in"));
  const Owned<GstElement> out(gst_bin_get_by_name(GST_BIN(pipeline.get()), "out"));
  std::vector<double> times;
  for (int frame = 0; frame < 300; ++frame) {
    std::this_thread::sleep_for(Milliseconds(2));
    const auto start = Clock::now();
    gst_app_src_push_buffer(GST_APP_SRC(in.get()),
                            gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY, wire.data(), wire.size(), 0,
                                                        wire.size(), nullptr, nullptr));
    gst_sample_unref(gst_app_sink_pull_sample(GST_APP_SINK(out.get())));
    times.push_back(microseconds_since(start));
  }
  gst_element_set_state(pipeline.get(), GST_STATE_NULL);
  std::ranges::sort(times);
  print_row("Last byte to `appsink`, median", times[150], "1 ms", times[150] / 1000, -1);
  print_row("The same, 99th percentile", times[296], "1 ms", times[296] / 1000, -1);
}

void time_to_stop(const std::string& what, const std::string& launch_line) {
  double longest = 0;
  for (int run = 0; run < 5; ++run) {
    const auto pipeline = play(launch_line);
    std::this_thread::sleep_for(Milliseconds(230 + 20 * run));
    const auto start = Clock::now();
    gst_element_set_state(pipeline.get(), GST_STATE_NULL);
    longest = std::max(longest, microseconds_since(start));
  }
  print_row("Longest stop: " + what, longest, "200 ms", longest / 200'000, -1);
}

/// Of a program of its own, since this one has held large buffers by now.
std::string memory_use(const std::string& path) {
  g_autofree gchar* report = nullptr;
  g_spawn_command_line_sync(cat("/usr/bin/time -f '%M KiB at the peak, %R page faults' gst-launch-1.0 -q "
                                "thermalsrc name=t location=",
                                path, " t.image ! fakesink t.temperature ! thermalpalette ! fakesink")
                                .c_str(),
                            nullptr, &report, nullptr, nullptr);
  return report != nullptr ? report : "GNU time is missing\n";
}

}  // namespace

void behaviour() {
  print_heading("Waiting");
  latency();
  const test::ModuleOnPty mute("f640", {.mute = true});
  time_to_stop(
      "`thermalctl`, mute module",
      "fakesrc num-buffers=1 ! thermalctl model=f640 brightness=1 device=" + mute.path() + " ! fakesink");
  time_to_stop("`thermalsrc`, silent input", "thermalsrc location=" + mute.path() + " ! fakesink");

  const test::TemporaryFolder folder;
  const Layout layout = test::layout_of("f640");
  std::cout << "\n";
  for (const int frames : {50, 500}) {
    const Bytes capture =
        test::repeat(sim::encode(layout, test::random_frame(layout, 1), {.codes = true}), frames);
    std::cout << "- Decoding and colouring a file of " << frames
              << " frames: " << memory_use(folder.write("capture", capture));
  }
}

}  // namespace thermal::bench
