// SPDX-License-Identifier: LGPL-2.1-or-later
#include "timing.hpp"

#include <algorithm>
#include <ctime>
#include <iostream>

#include "base/descriptor.hpp"
#include "base/text.hpp"
#include "media/handles.hpp"

namespace thermal::bench {

std::vector<double> time_in_turns(const std::vector<Work>& works) {
  constexpr int kBursts = 61;
  constexpr int kWarmUp = 8;
  std::vector<std::vector<double>> times(works.size());
  std::vector<size_t> frames(works.size());
  for (int burst = 0; burst < kBursts; ++burst) {
    for (size_t i = 0; i < works.size(); ++i) {
      for (int frame = 0; frame < kWarmUp; ++frame) works[i](frames[i]++);
      const auto start = Clock::now();
      int count = 0;
      for (; Clock::now() - start < Milliseconds(5); ++count) works[i](frames[i]++);
      times[i].push_back(std::chrono::duration<double, std::micro>(Clock::now() - start).count() / count);
    }
  }
  std::vector<double> results;
  for (std::vector<double>& bursts : times) {
    std::ranges::sort(bursts);
    // On a shared machine the median falls now among the undisturbed bursts and now among the others.
    results.push_back(bursts[kBursts / 10]);
  }
  return results;
}

std::vector<double> cpu_times_of(const std::vector<std::string>& launch_lines) {
  std::vector<double> times(launch_lines.size(), 1e18);
  for (size_t run = 0; run < 15 * times.size(); ++run) {
    const std::string& launch_line = launch_lines[run % times.size()];
    double& least = times[run % times.size()];
    const Owned<GstElement> pipeline(
        gst_parse_launch_full(launch_line.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, nullptr));
    if (!pipeline) throw std::runtime_error("An element is missing: " + launch_line);
    const std::clock_t start = std::clock();
    gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
    const Owned<GstMessage> end(gst_bus_timed_pop_filtered(
        Owned<GstBus>(gst_element_get_bus(pipeline.get())).get(), GST_CLOCK_TIME_NONE,
        static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR)));
    least = std::min(least, 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    gst_element_set_state(pipeline.get(), GST_STATE_NULL);
    if (end->type != GST_MESSAGE_EOS) throw std::runtime_error("This failed: " + launch_line);
  }
  return times;
}

void print_heading(const std::string& title) {
  std::cout << "\n| " << title << " | µs | Ratio | Target |\n|---|---:|---|---|\n";
}

void print_row(const std::string& work, double microseconds, const std::string& compared, double ratio,
               double target) {
  const bool met = target > 0 ? ratio >= target : ratio <= -target;
  std::cout << cat("| ", work, " | ", format_fixed(microseconds, microseconds < 20 ? 1 : 0), " | ",
                   compared.empty() ? "" : cat(format_fixed(ratio, 2), " × ", compared), " | ",
                   target == 0 ? ""
                               : cat(target > 0 ? "≥ " : "≤ ", std::abs(target), met ? "" : ", **missed**"),
                   " |")
            << std::endl;
}

}  // namespace thermal::bench
