// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

// Standard output and standard error. A thread of its own writes each, so a terminal that is paused or a pipe
// that is full holds up nothing else. Any thread may call these.
namespace thermal::tool {

/// Queues text for standard output.
void print(const std::string& text);
/// The texts that wait for standard output.
size_t unprinted();
/// Waits until no more than so many do. After SIGINT or SIGTERM, a reader that has stalled is not waited for.
void await_output(size_t most = 0);
/// The errno of a write to standard output that has failed, or 0.
int output_error();

/// Prints a warning as one line on standard error.
void warn(const std::string& text);
/// Shows a line of progress on standard error, in place of the last. Only a terminal gets it.
void show_status_line(const std::string& text);
/// Leaves that line on the screen.
void end_status_line();
/// Sends GStreamer's debug log the same way as warnings. Call it after gst_init().
void take_over_debug_log();
/// Erases the line of progress, and waits for both streams as await_output() does.
void flush_console();

/// Text for a terminal: valid UTF-8 without control characters.
std::string without_control_characters(const std::string& text);

}  // namespace thermal::tool
