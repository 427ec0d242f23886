// Checks of options. Each throws std::invalid_argument with the option's name, and refuses NaN and infinity.
#pragma once

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>
#include <string_view>

namespace scanfactor {

[[noreturn]] void refuse_option(std::string_view name, double value, std::string_view rule);
[[noreturn]] void refuse_option(std::string_view name, double value, double low, double high);

inline void require_option(bool holds, std::string_view name, double value, std::string_view rule) {
  if (!holds || !std::isfinite(value)) refuse_option(name, value, rule);
}

inline void require_positive(std::string_view name, double value) { require_option(value > 0, name, value, "above 0"); }

inline void require_not_negative(std::string_view name, double value) {
  require_option(value >= 0, name, value, "0 or more");
}

inline void require_within(std::string_view name, double value, double low, double high) {
  if (!(low <= value && value <= high)) refuse_option(name, value, low, high);
}

}  // namespace scanfactor
