#pragma once

#include <memory>

#include "app/command_line.hpp"

namespace scanfactor::app {

std::unique_ptr<Command> make_align_command();
std::unique_ptr<Command> make_refine_command();
std::unique_ptr<Command> make_compare_command();
std::unique_ptr<Command> make_odometry_command();
std::unique_ptr<Command> make_localize_command();
std::unique_ptr<Command> make_bundle_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_simulate_command();

}  // namespace scanfactor::app
