// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/stream_options.hpp"
#include "input/input.hpp"

// The options that several commands share, and that become properties of an element.
namespace thermal::tool {

/// For the commands' help.
constexpr const char* kInputHelp =
    "INPUT is a V4L2 node, auto for the one camera, sim for the simulated one, a raw capture or FIFO, or a "
    "recording.\n";

/// Those that describe an input.
std::vector<Option> input_options();
/// Those that say how thermalpalette corrects temperatures.
std::vector<Option> emissivity_options();
/// Those, and the others that say what it measures.
std::vector<Option> reading_options();
/// The options of both lists.
std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second);

/// Checks each of the options that is given against the element's property of its name. Throws if one does
/// not fit.
Properties properties_of(const char* factory, const std::vector<Option>& options, const Arguments& arguments);
/// The first operand, with its options. Throws if they do not fit it.
Input input_of(const Arguments& arguments);

}  // namespace thermal::tool
