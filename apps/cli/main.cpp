#include "cli/commands.hpp"

int main(int argc, char** argv) {
  using namespace scanfactor::cli;
  std::vector<std::unique_ptr<Command>> commands;
  commands.push_back(make_align_command());
  commands.push_back(make_refine_command());
  commands.push_back(make_compare_command());
  commands.push_back(make_odometry_command());
  commands.push_back(make_localize_command());
  commands.push_back(make_slam_command());
  commands.push_back(make_bundle_command());
  commands.push_back(make_info_command());
  commands.push_back(make_simulate_command());
  return static_cast<int>(run_command_line(commands, argc, argv));
}
