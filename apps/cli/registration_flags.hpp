// The flags that mirror the library's options.
#pragma once

#include <optional>

#include "cli/option_flags.hpp"

namespace scanfactor::cli {

/// Binds flags to the options of a registration. Call finish() once they have been parsed.
class RegistrationFlags {
 public:
  /// Declare the command's own flags first.
  template <class Options>
  void declare(Flags& flags, Options& options, const std::set<std::string>& left_out = {}) {
    options_ = &options;
    flags.flag("-v,--verbose", verbose_, "Print each iteration");
    flag_of_ = OptionFlags::declare(flags, options, left_out);
    declare_device_flags(flags);
  }
  /// Refuses a value that is out of range before any file is read, and opens the device.
  void finish();
  /// Of those that none of the methods uses.
  void warn_of_ignored_flags(const std::vector<Method>& methods) const;
  bool verbose() const { return verbose_; }

 private:
  void declare_device_flags(Flags& flags);
  std::optional<Device> opened_device() const;

  RegistrationOptions* options_ = nullptr;
  std::optional<DeviceKind> device_kind_;
  int device_index_ = 0;
  std::optional<double> device_megabytes_;
  std::map<std::string, std::string> flag_of_;  ///< By the option's name.
  bool verbose_ = false;
};

/// --global and --upright.
struct SearchFlags {
  void declare(Flags& flags, const std::string& help);
  /// Refuses what does not go with the file that --initial names.
  void check(const std::string& initial) const;

  bool wanted = false;
  bool upright = false;
};

}  // namespace scanfactor::cli
