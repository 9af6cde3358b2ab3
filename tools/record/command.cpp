// SPDX-License-Identifier: LGPL-2.1-or-later
#include <csignal>

#include "commands.hpp"
#include "common/stream_options.hpp"
#include "common/termination.hpp"
#include "measure/monitor.hpp"
#include "record/recorder.hpp"

namespace thermal::tool {
namespace {

constexpr std::array kCodecNames = {"huffyuv", "ffv1"};

std::vector<Option> record_options() {
  std::vector<Option> options = {
      {"codec", "NAME", "huffyuv, or ffv1 for files 12% smaller at nine times the CPU time"},
      {"no-preview", nullptr, "Leave out the H.264 track"},
      {"split", "SECONDS", "Begin a new file after this time: FILE-part00000.mkv and so on"},
      {"keep", "FILES", "With --split, keep this number of files and delete older ones"},
      {"overwrite", nullptr, "Replace a file of that name"}};
  for (const Option& option : measure_options()) options.push_back(option);
  return options;
}

std::string counts_of(const Recorder& recorder, const InputPipeline& input) {
  return cat(recorder.written(), " frames written, ", recorder.dropped() + input.dropped(), " dropped");
}

void report_result(const Arguments& arguments, const Recorder& recorder, const InputPipeline& input,
                   const FileSeries& files, Report& report) {
  clear_status_line();
  if (files.first().empty()) return;
  // Standard output must stay CSV.
  if (arguments.has("csv")) return warn(counts_of(recorder, input) + ".");
  if (arguments.has("json")) report.add_text("type", "summary");
  report.add_number("written", static_cast<double>(recorder.written()));
  report.add_number("dropped", static_cast<double>(recorder.dropped() + input.dropped()));
  if (!recorder.preview_encoder().empty()) report.add_text("preview", recorder.preview_encoder());
  report.add_text("first", files.first());
  report.add_text("last", files.last());
}

void record(const Arguments& given, Report& report) {
  const Interrupt& interrupt = termination();
  // A limit on the size of files is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  const Arguments arguments = with_properties_as_options(given, 2, record_options());
  if (arguments.has("keep") && !arguments.has("split"))
    refuse("--keep needs --split, which makes several files.");
  InputPipeline input(arguments, InputPipeline::Purpose::Recording);
  FileSeries files({arguments.operands[1], arguments.has("split"),
                    static_cast<uint64_t>(arguments.integer("keep", 1, 1'000'000, 0)),
                    arguments.has("overwrite"), input.is_live()});
  if (files.includes(input.input().path))
    refuse(cat(input.input().path, " is the input. Write to another name."));
  Recorder recorder({choice<LosslessCodec>(arguments, "codec", kCodecNames), !arguments.has("no-preview"),
                     arguments.seconds("split", 1), input.is_live()},
                    files);
  Monitor monitor(input, arguments);
  add_buffer_probe(monitor.palette(), "sink", [&](GstPad* pad, GstBuffer* frame) {
    recorder.take(pad, frame);
    return GST_PAD_PROBE_OK;
  });

  // Whichever part fails, the others end in order. The first failure is the one to tell.
  std::exception_ptr failure;
  const auto attempt = [&](const std::function<void()>& action) {
    try {
      action();
    } catch (const Error&) {
      if (!failure) failure = std::current_exception();
    }
  };
  Clock::time_point next_status;
  attempt([&] {
    input.run([&] {
      recorder.check();
      monitor.print();
      if (Clock::now() >= next_status) {
        show_status_line(counts_of(recorder, input) + "; Ctrl-C ends");
        next_status = Clock::now() + Milliseconds(200);
      }
      return true;
    });
  });
  attempt([&] { recorder.check(); });
  input.pipeline().stop();
  bool has_failed_writing = true;
  attempt([&] {
    recorder.finish();
    has_failed_writing = false;
  });
  attempt([&] { files.finish(); });
  attempt([&] { monitor.finish(); });
  report_result(arguments, recorder, input, files, report);
  if (has_failed_writing && !files.first().empty() && !arguments.has("csv"))
    report.add_comment("The last of those frames may not have reached the file.");
  if (failure) std::rethrow_exception(failure);
  if (files.first().empty()) {
    throw Error(Error::Kind::Stream, interrupt.is_raised()
                                         ? "Interrupted before the first frame, so nothing was recorded."
                                         : "The input gave no frame. Check it with thermal-tool probe.");
  }
}

}  // namespace

Subcommand record_command() {
  return {"record",
          "INPUT FILE.mkv",
          "Record temperatures without loss, with a preview for any player",
          cat(kInputHelp, "It prints what measure prints, and runs until Ctrl-C or --seconds.\n"),
          record_options(),
          2,
          2 + record_options().size(),
          record};
}

}  // namespace thermal::tool
