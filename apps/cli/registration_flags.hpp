// The flags that mirror the library's options.
#pragma once

#include <optional>

#include "cli/command_line.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::cli {

/// Binds flags to `options`. Call finish() once they have been parsed.
class RegistrationFlags {
 public:
  explicit RegistrationFlags(RegistrationOptions& options) : options_(options) {}

  void declare_method(Flags& flags);
  void declare_tuning(Flags& flags);
  /// Refuses a value that is out of range before any file is read, and opens the device.
  void finish();
  /// Of those that none of the methods uses.
  void warn_of_ignored_flags(const std::vector<Method>& methods) const;
  bool verbose() const { return verbose_; }

 private:
  void declare_device_flags(Flags& flags);
  std::optional<Device> opened_device() const;

  RegistrationOptions& options_;
  std::optional<DeviceKind> device_kind_;
  int device_index_ = 0;
  std::optional<double> device_megabytes_;
  bool no_residual_guard_ = false;
  bool no_eigenvalue_guard_ = false;
  bool verbose_ = false;
};

/// --global and --upright.
struct SearchFlags {
  void declare(Flags& flags, const std::string& help);
  /// Refuses what does not go with the file that --initial names.
  void check(const std::string& initial, bool needs_either) const;

  bool wanted = false;
  bool upright = false;
};

void declare_graph_flags(Flags& flags, RefineOptions& options);

}  // namespace scanfactor::cli
