#include "cli/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <optional>
#include <sstream>
#include <type_traits>

#include "cli/output.hpp"

namespace scanfactor::cli {

template <class T>
void Flags::option(const std::string& name, T& value, const std::string& help) {
  CLI::Option* added = command_.add_option(name, value, help);
  if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) added->capture_default_str();
}
template void Flags::option(const std::string&, std::string&, const std::string&);
template void Flags::option(const std::string&, int&, const std::string&);
template void Flags::option(const std::string&, double&, const std::string&);
template void Flags::option(const std::string&, std::optional<int>&, const std::string&);
template void Flags::option(const std::string&, std::optional<double>&, const std::string&);

void Flags::text(const std::string& name, const std::function<void(const std::string&)>& set, const std::string& help) {
  command_.add_option_function<std::string>(name, set, help);
}

void Flags::required(const std::string& name, std::string& value, const std::string& help) {
  command_.add_option(name, value, help)->required();
}

void Flags::flag(const std::string& name, bool& value, const std::string& help) {
  command_.add_flag(name, value, help);
}

void Flags::negated_flag(const std::string& name, bool& value, const std::string& help) {
  command_.add_flag_callback(
      name, [&value] { value = false; }, help);
}

void Flags::heading(const std::string& title) { command_.option_defaults()->group(title); }

void Flags::add_choice(const std::string& name, const std::vector<std::string>& words, const std::string& present,
                       bool several, const std::string& help, const std::function<void(std::size_t)>& choose) {
  const auto choose_each = [words, choose](const std::vector<std::string>& given) {
    for (const std::string& word : given) choose(std::find(words.begin(), words.end(), word) - words.begin());
  };
  CLI::Option* added = command_.add_option_function<std::vector<std::string>>(name, choose_each, help);
  added->check(CLI::IsMember(words))->default_str(present)->type_name("")->allow_extra_args(false);
  if (several) {
    added->delimiter(',');
  } else {
    added->expected(1);
  }
}

std::vector<double> numbers_in(const std::string& text, std::size_t count, const std::string& flag,
                               const std::string& form) {
  std::string spaced = text;
  std::replace(spaced.begin(), spaced.end(), ',', ' ');
  std::istringstream words(spaced);
  std::vector<double> numbers(count);
  for (double& number : numbers) words >> number;
  if (!words || !(words >> std::ws).eof())
    throw std::invalid_argument(fmt::format("{} must be {}, not '{}'", flag, form, text));
  return numbers;
}

void require_flag(bool holds, const std::string& flag, double value, const std::string& rule) {
  if (!holds || !std::isfinite(value))
    throw std::invalid_argument(fmt::format("{} must be {}, not {}", flag, rule, value));
}

namespace {

/// The library says "max_distance must be ..."; whoever typed a flag looks for "--max-distance".
std::string with_flag_name(const std::string& message, const CLI::App& parser) {
  const std::size_t end = message.find(" must be ");
  if (end == std::string::npos) return message;
  std::string flag = "--" + message.substr(0, end);
  std::replace(flag.begin(), flag.end(), '_', '-');
  for (const CLI::App* command : parser.get_subcommands()) {
    if (command->get_option_no_throw(flag) != nullptr) return flag + message.substr(end);
  }
  return message;
}

}  // namespace

Exit run_command_line(const std::vector<std::unique_ptr<Command>>& commands, int argc, char** argv) {
  CLI::App parser("LiDAR scan matching for factor graphs", "scanfactor");
  parser.set_version_flag("--version", "scanfactor " SCANFACTOR_VERSION);
  parser.footer("Exit status: 0 for a result to trust, 1 for one not to trust, 2 for bad input or usage.");
  parser.require_subcommand(0, 1);
  for (const auto& command : commands) {
    Flags flags(*parser.add_subcommand(command->name(), command->summary()));
    command->declare(flags);
  }

  try {
    parser.parse(argc, argv);
    for (const auto& command : commands) {
      if (parser.got_subcommand(command->name())) return command->run();
    }
    std::fputs(parser.help().c_str(), stderr);
  } catch (const CLI::ParseError& error) {
    if (parser.exit(error) == 0) return Exit::trusted;
  } catch (const std::bad_alloc&) {
    warn("out of memory");
  } catch (const std::exception& error) {
    warn(with_flag_name(error.what(), parser));
  }
  return Exit::bad_input;
}

}  // namespace scanfactor::cli
