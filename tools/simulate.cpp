// SPDX-License-Identifier: LGPL-2.1-or-later
#include <fcntl.h>
#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "commands.hpp"
#include "common/stream_options.hpp"
#include "common/termination.hpp"
#include "control/dialects.hpp"
#include "sim/uart.hpp"
#include "sim/video_output.hpp"

namespace thermal::tool {
namespace {

[[noreturn]] void fail(const std::string& path) {
  throw Error(Error::Kind::Io, cat("Cannot write ", path, ": ", system_message(errno),
                                   ". Choose a path that is free, in a folder that you may write to."));
}

/// A FIFO or link that is removed again.
class TemporaryName {
 public:
  /// `result` is that of the call that made it.
  TemporaryName(std::string path, int result) : path_(std::move(path)) {
    if (result != 0) fail(path_);
  }
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName() { unlink(path_.c_str()); }

 private:
  std::string path_;
};

sim::Faults faults_from(const Arguments& arguments) {
  sim::Faults faults;
  if (!arguments.has("faults")) return faults;
  for (const std::string_view name : split(arguments.text("faults"), ",")) {
    const auto fault = std::ranges::find(sim::fault_catalogue(), name, &sim::FaultInfo::name);
    if (fault == sim::fault_catalogue().end()) {
      refuse(cat("There is no fault '", name, "'. --help lists them."));
    }
    faults.*fault->flag = true;
  }
  return faults;
}

/// False if the reader has gone, or on termination.
bool write_all(const Descriptor& file, ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(file.get(), bytes.data(), bytes.size());
    if (count < 0 && (errno != EAGAIN || !termination().sleep_until(Clock::now() + Milliseconds(1)))) {
      return false;
    }
    bytes = bytes.subspan(std::max<ssize_t>(count, 0));
  }
  return true;
}

void write_capture(const std::string& path, sim::VideoOutput& video, int64_t frames) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  for (int64_t number = 0; number < frames; ++number) {
    if (!file || !write_all(file, video.frame(number, {}))) fail(path);
  }
}

/// Whether SIGUSR1 has come since the last call.
bool power_cut_was_asked_for() {
  static std::atomic<bool> asked = false;
  std::signal(SIGUSR1, [](int) { asked = true; });
  return asked.exchange(false);
}

/// Each reader of the FIFO gets whole frames from the moment it comes.
void stream_until_terminated(const std::string& path, sim::VideoOutput& video, sim::Module& module,
                             Milliseconds power_cut) {
  std::signal(SIGPIPE, SIG_IGN);
  Descriptor fifo;
  auto due = Clock::now();
  for (uint64_t number = 0; termination().sleep_until(due); ++number) {
    if (power_cut_was_asked_for()) module.cut_power(power_cut);
    if (!fifo) {
      fifo = Descriptor(open(path.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC));
      if (fifo) fcntl(fifo.get(), F_SETPIPE_SZ, 1 << 20);
    }
    if (fifo && !write_all(fifo, video.frame(number, module.image_settings()))) fifo = Descriptor();
    const Rate rate = video.layout().rate;
    due = std::max(due + std::chrono::microseconds(int64_t{1'000'000} * rate.denominator / rate.numerator),
                   Clock::now());
  }
}

void simulate(const Arguments& arguments, Report& report) {
  sim::VideoOutput video(stream_settings(arguments));
  const std::string path =
      arguments.has("video") ? arguments.text("video") : cat(g_get_tmp_dir(), "/thermal-sim-", getpid());
  if (arguments.has("frames")) {
    write_capture(arguments.text("video"), video, arguments.integer("frames", 1, 1'000'000, std::nullopt));
    report.add_text("video", path);
    return;
  }

  termination();
  power_cut_was_asked_for();
  const Milliseconds power_cut(arguments.integer("power-cut", 0, 3'600'000, 6000));
  const auto module = std::make_shared<sim::Module>();
  std::optional<sim::Terminal> terminal;
  std::optional<TemporaryName> link;
  if (const Model* model = video.layout().model;
      model != nullptr && model->dialect != nullptr && target_of(model).dialect->link == Link::Serial) {
    const auto save_firmware = [&arguments](const Packet& request, const Bytes& firmware) {
      if (!arguments.has("firmware") || request.body != Bytes{0xE5}) return;
      g_file_set_contents(arguments.text("firmware").c_str(), reinterpret_cast<const gchar*>(firmware.data()),
                          static_cast<gssize>(firmware.size()), nullptr);
    };
    terminal.emplace(sim::Uart::Setup{target_of(model), module, faults_from(arguments), save_firmware,
                                      static_cast<int>(arguments.integer("baud-rate", 1, 4'000'000, 0))});
    if (arguments.has("link")) {
      link.emplace(arguments.text("link"), symlink(terminal->path().c_str(), arguments.text("link").c_str()));
    }
    report.add_text("port", terminal->path());
  }
  const TemporaryName fifo(path, mkfifo(path.c_str(), 0600));
  report.add_text("video", path);
  report.add_text("properties", video.layout().properties());
  report.print(arguments.has("json"));
  stream_until_terminated(path, video, *module, power_cut);
}

}  // namespace

Subcommand simulate_command() {
  std::vector<Option> options = stream_options();
  options.insert(options.end(),
                 {{"video", "PATH", "Where to make the FIFO"},
                  {"frames", "COUNT", "Write so many frames to a new file at --video instead, and end"},
                  {"link", "PATH", "Make a symbolic link to the pty"},
                  {"faults", "NAME,...", "Misbehave as listed below"},
                  {"baud-rate", "RATE", "Understand only this rate on the pty, instead of any"},
                  {"power-cut", "MS", "How long SIGUSR1 switches it off for (6000)"},
                  {"firmware", "PATH", "Store what an upgrade sends"}});
  std::string details = "It prints its two paths, and runs until it is interrupted.\n\nFaults:\n";
  for (const sim::FaultInfo& fault : sim::fault_catalogue()) {
    details += cat("  ", fault.name, ": ", fault.description, "\n");
  }
  return {
      "simulate", "",      "Simulate a module for other programs, with commands on a pty and video in a FIFO",
      details,    options, 0,
      0,          simulate};
}

}  // namespace thermal::tool
