// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/thermal/thermal.h>

#include <csignal>

#include "commands.hpp"
#include "common/input_options.hpp"
#include "common/termination.hpp"
#include "measure/event_printer.hpp"
#include "media/record/file_series.hpp"

namespace thermal::tool {
namespace {

std::vector<Option> record_options() {
  return std::vector<Option>{
             {"codec", "NAME", "huffyuv, or ffv1 for smaller files at about nine times the CPU time"},
             {"no-preview", nullptr, "Leave out the H.264 track"},
             {"preview-encoder", "ELEMENT",
              "The H.264 encoder, such as v4l2h264enc. The default is one that works"},
             {"split", "SECONDS", "Begin a new file after this time: FILE-part00000.mkv and so on"},
             {"keep", "FILES", "With --split, keep this number of files and delete older ones"},
             {"overwrite", nullptr, "Replace a file of that name"}} +
         measure_options();
}

Owned<GstElement> recorder_of(const Arguments& arguments) {
  const std::string& name = arguments.operands[1];
  const auto keep = static_cast<uint64_t>(arguments.integer("keep", 1, 1'000'000, 0));
  if (FileSeries({name, arguments.has("split"), keep, arguments.has("overwrite")})
          .includes(arguments.operands[0]))
    refuse(cat(arguments.operands[0], " is the input. Write to another name."));

  const Owned<GstStructure> options(gst_structure_new_empty("options"));
  const auto pass = [&](const char* option, GType type, auto value) {
    if (arguments.has(option)) gst_structure_set(options.get(), option, type, value, nullptr);
  };
  pass("split", G_TYPE_DOUBLE, std::chrono::duration<double>(arguments.seconds("split", 1)).count());
  pass("keep", G_TYPE_INT, static_cast<int>(keep));
  for (const char* option : {"no-preview", "overwrite"}) pass(option, G_TYPE_BOOLEAN, TRUE);
  for (const char* option : {"codec", "preview-encoder"})
    pass(option, G_TYPE_STRING, arguments.has(option) ? arguments.text(option).c_str() : "");
  g_autoptr(GError) error = nullptr;
  GstElement* recorder = gst_thermal_recorder_new(name.c_str(), options.get(), &error);
  if (recorder == nullptr) throw Error(Error::Kind::Io, error->message);
  return Owned<GstElement>(GST_ELEMENT(gst_object_ref_sink(recorder)));
}

/// What a recorder has done so far.
struct Tally {
  Tally(GstElement* recorder, const InputPipeline& input)
      : stats(stats_of(recorder)),
        written(count_in(stats.get(), "written")),
        dropped(count_in(stats.get(), "dropped") + input.dropped()) {}

  [[nodiscard]] const char* text(const char* field) const {
    return stats ? gst_structure_get_string(stats.get(), field) : nullptr;
  }
  [[nodiscard]] std::string line() const { return cat(written, " frames written, ", dropped, " dropped"); }

  Owned<GstStructure> stats;
  uint64_t written;
  uint64_t dropped;
};

void report_result(const Arguments& arguments, const Tally& tally, bool has_failed, Report& report) {
  if (tally.text("first") == nullptr) return;
  // Standard output must stay CSV.
  if (arguments.has("csv")) return warn(tally.line() + ".");
  if (arguments.has("json")) report.add_text("type", "summary");
  report.add_number("written", static_cast<double>(tally.written));
  report.add_number("dropped", static_cast<double>(tally.dropped));
  if (tally.text("preview") != nullptr) report.add_text("preview", tally.text("preview"));
  report.add_text("first", tally.text("first"));
  report.add_text("last", tally.text("location"));
  if (has_failed) report.add_comment("After an error, the last of those frames may not be in the file.");
}

void record(const Arguments& given, Report& report) {
  termination();
  // A limit on the size of files is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  const Arguments arguments = with_properties_as_options(given, 2, record_options());
  InputPipeline input(input_of(arguments), arguments.seconds("seconds", 0.001), warn);
  set_property(input.source(), "metadata-rows", "true");
  input.allow_picture();
  GstElement* recorder = input.pipeline().add(input.append(make_element("tee")), recorder_of(arguments));
  EventPrinter printer(input, arguments);

  Clock::time_point next_status;
  try {
    printer.run([&] {
      if (Clock::now() < next_status) return;
      show_status_line(Tally(recorder, input).line() + "; Ctrl-C ends");
      next_status = Clock::now() + Milliseconds(200);
    });
  } catch (const Error&) {
    report_result(arguments, Tally(recorder, input), true, report);
    throw;
  }
  const Tally tally(recorder, input);
  report_result(arguments, tally, false, report);
  if (tally.text("first") == nullptr) {
    throw Error(Error::Kind::Stream, is_terminating()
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
