// Choices cross as the words that the command line has for them.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "convert.hpp"
#include "scanfactor/bundle_problem.hpp"
#include "scanfactor/graph/refine.hpp"
#include "scanfactor/inertial.hpp"
#include "scanfactor/simulation.hpp"
#include "scanfactor/text.hpp"

namespace scanfactor::python {

template <class Choice>
struct Convert<Choice, std::enable_if_t<std::is_enum_v<Choice> || std::is_member_pointer_v<Choice>>> {
  /// C++ spells with underscores what the flags spell with hyphens, and both are taken.
  static Choice in(nb::handle given, const std::string& name) {
    const auto word = from_python<std::string>(given, name);
    std::string hyphenated = word;
    std::replace(hyphenated.begin(), hyphenated.end(), '_', '-');
    std::vector<std::string> spellings;
    for (const auto& [spelling, meaning] : words_for<Choice>()) {
      if (spelling == word || spelling == hyphenated) return meaning;
      spellings.push_back(spelling);
    }
    throw std::invalid_argument(fmt::format("{} must be one of {}, not '{}'", name, fmt::join(spellings, ", "), word));
  }
  static nb::object out(Choice choice) {
    const Words<Choice> all = words_for<Choice>();
    return to_python(
        std::find_if(all.begin(), all.end(), [&](const auto& word) { return word.second == choice; })->first);
  }
};

template <>
struct Convert<LockedAxes> {
  static LockedAxes in(nb::handle given, const std::string& name) {
    const char* kind = "a list of axes, such as ['z', 'roll']";
    if (nb::isinstance<nb::str>(given) || !nb::hasattr(given, "__iter__")) refuse_type(name, kind, given);
    LockedAxes locked;
    for (const nb::handle axis : given) {
      if (!nb::isinstance<nb::str>(axis)) refuse_type(name, kind, given);
      locked.*from_python<bool LockedAxes::*>(axis, name) = true;
    }
    return locked;
  }
};

}  // namespace scanfactor::python
