#include "common/require.hpp"

namespace scanfactor {

void refuse_option(std::string_view name, double value, std::string_view rule) {
  throw std::invalid_argument(fmt::format("{} must be {}, not {}", name, rule, value));
}

void refuse_option(std::string_view name, double value, double low, double high) {
  refuse_option(name, value, fmt::format("from {} to {}", low, high));
}

}  // namespace scanfactor
