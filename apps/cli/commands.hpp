// The tool's commands. Each is one file that declares its flags, calls the library and prints.
#pragma once

#include <memory>

#include "cli/command_line.hpp"

namespace scanfactor::cli {

std::unique_ptr<Command> make_align_command();
std::unique_ptr<Command> make_refine_command();
std::unique_ptr<Command> make_compare_command();
std::unique_ptr<Command> make_odometry_command();
std::unique_ptr<Command> make_localize_command();
std::unique_ptr<Command> make_slam_command();
std::unique_ptr<Command> make_bundle_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_simulate_command();

}  // namespace scanfactor::cli
