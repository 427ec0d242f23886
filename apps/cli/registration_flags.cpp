#include "cli/registration_flags.hpp"

#include <fmt/core.h>

#include <map>

#include "cli/output.hpp"

namespace scanfactor::cli {
namespace {

void print_iteration(const Iteration& iteration) {
  fmt::print(stderr, "level {}  linearizations {:3}  trials {:3}  match updates {:3}  cost {:<12.6g} damping {:.0e}\n",
             iteration.level, iteration.counts.linearizations, iteration.counts.trials, iteration.counts.match_updates,
             iteration.cost, iteration.damping);
}

}  // namespace

void RegistrationFlags::declare_device_flags(Flags& flags) {
  flags.heading(tables::device_heading);
  const Words<std::optional<DeviceKind>> kinds = {
      {"cpu", std::nullopt}, {"opencl", DeviceKind::opencl}, {"cuda", DeviceKind::cuda}};
  flags.choice("--device", device_kind_, kinds, "Where the costs are evaluated");
  flags.option("--device-index", device_index_, "Which device of that kind; GPUs come first");
  flags.option("--device-memory", device_megabytes_, "The most to take on it, in MB (default: what it allows)");
}

std::optional<Device> RegistrationFlags::opened_device() const {
  require_flag(device_index_ >= 0, "--device-index", device_index_, "0 or more");
  if (device_megabytes_) {
    require_flag(*device_megabytes_ >= 0.001 && *device_megabytes_ <= 1e9, "--device-memory", *device_megabytes_,
                 "from 0.001 to 1e9");
  }
  if (!device_kind_) return std::nullopt;
  return Device(*device_kind_, {device_index_, static_cast<std::size_t>(device_megabytes_.value_or(0) * 1e6)});
}

void RegistrationFlags::finish() {
  if (verbose_) options_->solver.on_iteration = print_iteration;
  options_->validate();
  options_->cost.device = opened_device();
}

void RegistrationFlags::warn_of_ignored_flags(const std::vector<Method>& methods) const {
  RegistrationOptions options = *options_;
  std::map<std::string, std::size_t> ignoring;
  for (const Method method : methods) {
    options.cost.method = method;
    for (const std::string& name : ignored_options(options)) ++ignoring[name];
  }
  for (const auto& [name, count] : ignoring) {
    if (count < methods.size()) continue;
    warn(fmt::format("{} has no effect with {} and the other flags given", flag_of_.at(name),
                     methods.size() == 1 ? fmt::format("--method {}", to_string(methods[0])) : "these methods"));
  }
}

void SearchFlags::declare(Flags& flags, const std::string& help) {
  flags.flag("--global", wanted, help);
  flags.flag("--upright", upright, "With --global: z is up in every cloud, so search only yaw and position");
}

void SearchFlags::check(const std::string& initial) const {
  if (upright && !wanted) throw std::invalid_argument("--upright needs --global");
  if (wanted && !initial.empty()) throw std::invalid_argument("give --initial or --global, not both");
}

}  // namespace scanfactor::cli
