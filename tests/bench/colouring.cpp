// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/check/gstharness.h>

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <memory>

#include "base/text.hpp"
#include "benchmarks.hpp"
#include "media/handles.hpp"
#include "sim/camera.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"
#include "timing.hpp"

namespace thermal::bench {
namespace {

constexpr int kFrames = 4;
const cv::Size kSize(640, 512);

/// Frames that differ: the scene pans, and has new noise each time.
struct Clip {
  Clip(const cv::Mat& scene, cv::Size size) {
    cv::Mat larger;
    cv::resize(scene, larger, size + cv::Size(kFrames, 0));
    for (int i = 0; i < kFrames; ++i) {
      cv::Mat noise(size, CV_16UC1);
      cv::randu(noise, 0, 2);
      frames.emplace_back(larger(cv::Rect(cv::Point(i, 0), size)) + noise);
    }
  }

  const cv::Mat& operator[](size_t number) const { return frames[number % kFrames]; }
  std::vector<cv::Mat> frames;
};

cv::Mat reference_scene(const char* name, int width, int height) {
  return cv::Mat(height, width, CV_16UC1, test::reference(name).data()).clone();
}

/// Whole elements, pushed to and pulled from on this thread.
Work elements(const Clip& clip, const std::string& launch_line, const char* format,
              const char* more_caps = ",temperature-scale=0.1") {
  const std::shared_ptr<GstHarness> harness(gst_harness_new_parse(launch_line.c_str()), gst_harness_teardown);
  const std::shared_ptr<GstBus> bus(gst_bus_new(), gst_object_unref);
  gst_bus_set_sync_handler(
      bus.get(),
      [](GstBus*, GstMessage* message, gpointer) {
        gst_message_unref(message);
        return GST_BUS_DROP;
      },
      nullptr, nullptr);
  gst_element_set_bus(harness->element, bus.get());
  gst_harness_set_caps_str(harness.get(),
                           cat("video/x-raw,format=", clip[0].depth() == CV_8U ? "GRAY8" : "GRAY16_LE",
                               ",framerate=25/1,width=", clip[0].cols, ",height=", clip[0].rows, more_caps)
                               .c_str(),
                           cat("video/x-raw,format=", format).c_str());
  return [&clip, harness, bus](size_t number) {
    const size_t size = clip[number].elemSize() * clip[number].total();
    GstBuffer* buffer = gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY, clip[number].data, size, 0,
                                                    size, nullptr, nullptr);
    GST_BUFFER_PTS(buffer) = number * 40 * GST_MSECOND;
    if (gst_harness_push(harness.get(), buffer) != GST_FLOW_OK) {
      throw std::runtime_error("An element failed.");
    }
    gst_buffer_unref(gst_harness_pull(harness.get()));
  };
}

Work copy_of_output(const Clip& clip) {
  return [from = Bytes(4 * clip[0].total(), 1), to = Bytes(4 * clip[0].total())](size_t) mutable {
    std::memcpy(to.data(), from.data(), to.size());
  };
}

Work opencv(const Clip& clip, bool equalise) {
  cv::Mat table(256, 1, CV_8UC3);
  cv::randu(table, 0, 256);
  return [&clip, equalise, table, grey = cv::Mat(), colours = cv::Mat()](size_t number) mutable {
    cv::normalize(clip[number], grey, 0, 255, cv::NORM_MINMAX, CV_8U);
    if (equalise) cv::equalizeHist(grey, grey);
    cv::applyColorMap(grey, colours, table);
  };
}

void compare(const std::string& title, const Clip& clip) {
  const std::string instruments =
      "thermalpalette post-messages=true interval=0 overlay=scale+center+min+max+regions "
      "regions=\"motor,x=380,y=290,width=200,height=130,above=80;"
      "fuses,x=380,y=100,width=70,height=100;window,x=40,y=50,width=170,height=180,below=5;door,x=100,y="
      "400\"";
  const auto t = time_in_turns({
      copy_of_output(clip),
      opencv(clip, false),
      opencv(clip, true),
      [&clip, clahe = cv::createCLAHE(), out = cv::Mat()](size_t number) mutable {
        clahe->apply(clip[number], out);
      },
      elements(clip, "thermalpalette agc=linear", "BGRx"),
      elements(clip, "thermalpalette", "BGRx"),
      elements(clip, "thermalpalette", "NV12"),
      elements(clip, instruments, "BGRx"),
      elements(clip, "thermalpalette detail=0.5", "BGRx"),
  });
  print_heading(title);
  print_row("memcpy of 1.3 MB", t[0]);
  print_row("OpenCV `normalize`, `applyColorMap`", t[1]);
  print_row("The same with `equalizeHist`", t[2]);
  print_row("OpenCV 16-bit CLAHE", t[3]);
  print_row("`agc=linear` to BGRx", t[4], "as fast as the first OpenCV row", t[1] / t[4], 3.5);
  print_row("`agc=plateau` to BGRx", t[5], "as fast as the second", t[2] / t[5], 5.5);
  print_row("The same to NV12", t[6], "the time of BGRx", t[6] / t[5], -1.2);
  print_row("Readings, four regions, all overlays", t[7], "the time without", t[7] / t[5], -2);
  print_row("`detail=0.5`", t[8], "as fast as CLAHE", t[3] / t[8], 4);
}

void compare_grey(const cv::Mat& scene) {
  Clip grey(scene, kSize);
  for (cv::Mat& frame : grey.frames) cv::normalize(frame.clone(), frame, 0, 255, cv::NORM_MINMAX, CV_8U);
  const Clip words(scene, kSize);
  const char* everything = "thermalpalette agc=plateau detail=0.5 sharpness=1 overlay=min+max";
  cv::Mat table(256, 1, CV_8UC3);
  cv::randu(table, 0, 256);
  const auto t = time_in_turns({
      [&, colours = cv::Mat()](size_t number) mutable { cv::applyColorMap(grey[number], colours, table); },
      opencv(grey, false),
      opencv(grey, true),
      elements(grey, "thermalpalette", "BGRx", ""),
      elements(grey, "thermalpalette", "NV12", ""),
      elements(grey, "thermalpalette agc=linear", "BGRx", ""),
      elements(grey, "thermalpalette agc=plateau", "BGRx", ""),
      elements(grey, everything, "BGRx", ""),
      elements(words, everything, "BGRx"),
  });
  print_heading("GRAY8 input");
  print_row("OpenCV `applyColorMap`", t[0]);
  print_row("The same with `normalize`", t[1]);
  print_row("The same with `equalizeHist` too", t[2]);
  print_row("`agc=none` to BGRx", t[3], "as fast as the first OpenCV row", t[0] / t[3]);
  print_row("The same to NV12", t[4], "the time of BGRx", t[4] / t[3], -1.2);
  print_row("`agc=linear` to BGRx", t[5], "as fast as the second", t[1] / t[5]);
  print_row("`agc=plateau` to BGRx", t[6], "as fast as the third", t[2] / t[6]);
  print_row("With `detail`, `sharpness` and markers", t[7], "the time of 16-bit input", t[7] / t[8]);
}

void compare_magnified(const cv::Mat& scene) {
  const Clip small(scene, {256, 192});
  cv::Mat table(256, 1, CV_8UC3);
  cv::randu(table, 0, 256);
  const auto t = time_in_turns({
      [&, levels = cv::Mat(), large = cv::Mat(), colours = cv::Mat()](size_t number) mutable {
        cv::normalize(small[number], levels, 0, 255, cv::NORM_MINMAX, CV_8U);
        cv::resize(levels, large, {}, 3, 3, cv::INTER_CUBIC);
        cv::applyColorMap(large, colours, table);
      },
      elements(small, "thermalpalette magnify=3", "BGRx"),
      elements(small, "thermalpalette magnify=3 sharpness=1", "BGRx"),
  });
  print_heading("256x192 to 768x576");
  print_row("OpenCV `normalize`, cubic `resize`, `applyColorMap`", t[0]);
  print_row("`magnify=3` to BGRx", t[1], "as fast", t[0] / t[1], 3);
  print_row("The same with `sharpness=1`", t[2], "as fast", t[0] / t[2]);
}

void compare_denoised(const cv::Mat& scene) {
  const Clip clip(scene, kSize);
  // OpenCV's filter takes bytes or floats. Bytes are its faster way.
  Clip grey(scene, kSize);
  for (cv::Mat& frame : grey.frames) cv::normalize(frame.clone(), frame, 0, 255, cv::NORM_MINMAX, CV_8U);
  const auto t = time_in_turns({
      [&, out = cv::Mat()](size_t number) mutable { cv::bilateralFilter(grey[number], out, 5, 10, 2); },
      elements(clip, "thermalpalette", "BGRx"),
      elements(clip, "thermalpalette denoise=0.5", "BGRx"),
  });
  print_heading("Denoising");
  print_row("OpenCV 5x5 `bilateralFilter`, on bytes", t[0]);
  print_row("What `denoise=0.5` adds", t[2] - t[1], "the time", (t[2] - t[1]) / t[0], -0.33);
}

/// FFmpeg runs as a program, so its time is what the filter adds to reading the same frames.
double ffmpeg_pseudocolor(const Clip& clip) {
  constexpr int kLoops = 100;
  const test::TemporaryFolder folder;
  Bytes all;
  for (const cv::Mat& frame : clip.frames) append(all, ByteView(frame.data, 2 * frame.total()));
  const auto seconds = [&, path = folder.write("clip", all)](const char* filter) {
    const std::string command =
        cat("ffmpeg -v error -nostdin -threads 1 -filter_threads 1 -f rawvideo -pix_fmt gray16le -s 640x512 "
            "-stream_loop ",
            kLoops - 1, " -i ", path, " -vf ", filter, " -f null -");
    const auto start = Clock::now();
    gint status = 1;
    if (!g_spawn_command_line_sync(command.c_str(), nullptr, nullptr, &status, nullptr) || status != 0) {
      throw std::runtime_error("ffmpeg failed.");
    }
    return std::chrono::duration<double>(Clock::now() - start).count();
  };
  const double reading = std::min(seconds("null"), seconds("null"));
  return 1e6 * (seconds("format=gbrp,pseudocolor=preset=inferno") - reading) / kLoops / kFrames;
}

void compare_others(const cv::Mat& scene) {
  const Clip clip(scene, kSize);
  const Clip large(scene, {2048, 1600});
  const auto t =
      time_in_turns({elements(clip, "thermalpalette", "BGRx"), elements(clip, "thermalpalette", "BGRx", ""),
                     elements(large, "thermalpalette", "BGRx"),
                     elements(clip, "videoconvert ! coloreffects preset=heat", "BGRx", ""),
                     copy_of_output(clip), copy_of_output(large)});
  const double ffmpeg = ffmpeg_pseudocolor(clip);
  print_heading("Other tools and sizes");
  print_row("`agc=plateau` to BGRx", t[0]);
  print_row("The same on uncalibrated counts", t[1], "the time", t[1] / t[0]);
  print_row("Ten times the pixels", t[2], "the time", t[2] / t[0]);
  print_row("memcpy of ten times the bytes", t[5], "the time of 1.3 MB", t[5] / t[4]);
  print_row("`videoconvert ! coloreffects`, no AGC", t[3], "the time", t[3] / t[0]);
  print_row("FFmpeg `pseudocolor`, no AGC", ffmpeg, "the time", ffmpeg / t[0]);
}

}  // namespace

void colouring() {
  cv::setNumThreads(1);
  std::vector<uint16_t> words = sim::Camera(test::layout_of("f640")).film(0, {}).temperature;
  cv::Mat scene(kSize, CV_16UC1, words.data());
  if (test::has_reference_data()) {
    scene = reference_scene("frames/aerial_640x512.gray16le", 640, 512);
    compare("Aerial scene", Clip(scene, kSize));
    const cv::Mat street = reference_scene("frames/street_van_320x240.gray16le", 320, 240);
    compare("Street scene, wide range", Clip(street, kSize));
  } else {
    compare("Simulated scene", Clip(scene, kSize));
  }
  compare_grey(scene);
  compare_magnified(scene);
  compare_denoised(scene);
  compare_others(scene);
}

}  // namespace thermal::bench
