// A struct crosses as a dataclass of the package, member by member. shapes.hpp names the class and lists the members.
#pragma once

#include "convert.hpp"

namespace scanfactor::python {

template <class T>
inline constexpr const char* dataclass = nullptr;

/// Reads each member from an object, or else moves it into keywords.
struct Visit {
  nb::handle object;
  const std::string* name;  ///< The object's; null for keywords.

  template <class Member>
  void operator()(const char* member_name, Member& member) const {
    if (name == nullptr) {
      object[member_name] = to_python(std::move(member));
    } else {
      member = from_python<Member>(object.attr(member_name), *name + '.' + member_name);
    }
  }
};

template <class T>
struct Convert<T, std::enable_if_t<dataclass<T> != nullptr>> {
  static T in(nb::handle given, const std::string& name) {
    require_class(given, dataclass<T>, name);
    T value;
    list_members(value, Visit{given, &name});
    return value;
  }
  static nb::object out(T value) {
    const nb::dict members;
    list_members(value, Visit{members, nullptr});
    return from_package(dataclass<T>)(**members);
  }
};

}  // namespace scanfactor::python
