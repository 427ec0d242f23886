// Declares the flags of the library's options, from their tables.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <type_traits>

#include "cli/command_line.hpp"
#include "options/tables.hpp"

namespace scanfactor::cli {

class OptionFlags {
 public:
  /// Declares a flag for each of the options that has one, but for those `left_out`. It gives the flags by the options'
  /// names.
  template <class Options>
  static std::map<std::string, std::string> declare(Flags& flags, Options& options,
                                                    std::set<std::string> left_out = {}) {
    OptionFlags visit(flags, std::move(left_out));
    tables::list_options(options, visit);
    return std::move(visit.declared_);
  }

  void heading(const std::string& title) { flags_.heading(title); }

  template <class T>
  void operator()(const char* /*name*/, T& /*value*/) {}

  template <class T, class... More>
  void operator()(const char* name, T& value, const char* help, const More&... more) {
    if (left_out_.count(name) > 0) return;
    std::string& flag = declared_[name] = std::string("--") + name;
    std::replace(flag.begin(), flag.end(), '_', '-');
    add(flag, value, help, more...);
  }

 private:
  OptionFlags(Flags& flags, std::set<std::string> left_out) : flags_(flags), left_out_(std::move(left_out)) {}

  template <class T>
  struct Plain {
    using Type = T;
  };
  template <class T>
  struct Plain<std::optional<T>> : Plain<T> {};

  template <class T>
  void add(std::string& flag, T& value, const char* help, const char* spellings = nullptr) {
    if constexpr (std::is_same_v<T, bool>) {
      if (value && spellings == nullptr) return flags_.negated_flag(flag.insert(2, "no-"), value, help);
      flags_.flag(spellings != nullptr ? spellings : flag, value, help);
    } else if constexpr (std::is_enum_v<typename Plain<T>::Type>) {
      flags_.choice(flag, value, words_for<typename Plain<T>::Type>(), help);
    } else {
      flags_.option(spellings != nullptr ? spellings : flag, value, help);
    }
  }

  template <class T>
  void add(const std::string& flag, T& value, const char* help, const Words<T>& words) {
    flags_.choice(flag, value, words, help);
  }

  void add(std::string& flag, LockedAxes& lock, const char* help) {
    flags_.choices(flag, words_for<bool LockedAxes::*>(), help, [&lock](bool LockedAxes::*axis) { lock.*axis = true; });
  }

  void add(std::string& flag, std::optional<Eigen::AlignedBox3d>& box, const char* help) {
    const auto set = [&box, flag](const std::string& text) {
      const std::vector<double> numbers = numbers_in(text, 6, flag, "x0,y0,z0,x1,y1,z1");
      box.emplace(Eigen::Vector3d(numbers.data()), Eigen::Vector3d(&numbers[3]));
    };
    flags_.text(flag, set, help);
  }

  Flags& flags_;
  std::set<std::string> left_out_;
  std::map<std::string, std::string> declared_;
};

}  // namespace scanfactor::cli
