// Keyword arguments into the library's options, by the tables that the tool's flags come from.
#pragma once

#include "options/tables.hpp"
#include "shapes.hpp"

namespace scanfactor::python {

using tables::MinimizeOptions;

/// Sets each option that a keyword names. None stands for the default.
class Keywords {
 public:
  explicit Keywords(nb::handle given) : given_(nb::cast<nb::dict>(given)) {}

  void heading(const char* /*title*/) {}

  template <class T, class... Flag>
  void operator()(const char* name, T& value, const Flag&... /*flag*/) {
    known_.emplace_back(name);
    if (const nb::object given = given_.get(name, nb::none()); !given.is_none()) value = from_python<T>(given, name);
  }

  void refuse_the_rest() const {
    for (const auto& [keyword, value] : given_) {
      const auto name = from_python<std::string>(keyword, "a keyword");
      if (std::count(known_.begin(), known_.end(), name) == 0)
        throw nb::type_error(fmt::format("unknown option '{}': there are {}", name, fmt::join(known_, ", ")).c_str());
    }
  }

 private:
  nb::dict given_;
  std::vector<std::string_view> known_;
};

/// Raises TypeError for an unknown keyword or a value of the wrong type.
template <class Options>
struct Convert<Options, decltype(tables::list_options(std::declval<Options&>(), std::declval<Keywords&>()))> {
  static Options in(nb::handle given, const std::string& /*name*/) {
    Options options;
    if constexpr (std::is_same_v<Options, ReadOptions>)
      options.on_warning = from_python<decltype(options.on_warning)>(from_package("_files.warn"), "on_warning");
    Keywords keywords(given);
    tables::list_options(options, keywords);
    keywords.refuse_the_rest();
    return options;
  }
};

}  // namespace scanfactor::python
