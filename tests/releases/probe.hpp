// What each release's names.cpp is written in. It includes no header of the library, so it can hide no missing one.
#pragma once

#include <cstddef>
#include <cstdio>
#include <initializer_list>
#include <optional>
#include <type_traits>
#include <utility>

namespace scanfactor::probe {

// For the link_ functions, which are compiled and linked but never called.

/// Volatile, so that no optimizer drops a call before the linker has seen it.
inline void* volatile unknown = nullptr;

template <class T>
T& writable() {
  return *static_cast<T*>(unknown);
}

template <class T>
const T& some() {
  return writable<T>();
}

template <class Released, class Result>
void is(const Result&) {
  static_assert(std::is_same_v<Released, Result>, "the result has another type than in the release");
}

template <class T, class... Arguments>
void construct(Arguments&&... arguments) {
  [[maybe_unused]] const T made = T(std::forward<Arguments>(arguments)...);
}

/// Takes a list in braces, which an explicit constructor refuses.
template <class T>
void convert(const T&) {}

template <class T>
void copy_constructible() {
  construct<T>(some<T>());
}

template <class T>
void copy_assignable() {
  writable<T>() = some<T>();
}

template <class T>
void move_constructible() {
  construct<T>(static_cast<T&&>(writable<T>()));
}

template <class T>
void move_assignable() {
  writable<T>() = static_cast<T&&>(writable<T>());
}

template <class T>
void copyable() {
  copy_constructible<T>();
  copy_assignable<T>();
  move_constructible<T>();
  move_assignable<T>();
}

// For the check_ functions, which are run.

inline int failures = 0;

/// As a default argument, the place of the call.
struct Place {
  explicit Place(const char* in = __builtin_FILE(), int at = __builtin_LINE()) : file(in), line(at) {}
  void expect(bool holds, const char* otherwise) const {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: %s\n", file, line, otherwise);
    ++failures;
  }

  const char* file;
  int line;
};

template <class T, class = void>
constexpr bool has_matrix = false;
template <class T>
constexpr bool has_matrix<T, std::void_t<decltype(std::declval<T>().matrix())>> = true;

template <class T>
bool same(const T& a, const T& b) {
  if constexpr (has_matrix<T>) {
    return a.matrix() == b.matrix();
  } else {
    return a == b;
  }
}

template <class T>
bool same(const std::optional<T>& a, const std::optional<T>& b) {
  if constexpr (std::is_scalar_v<T>) {
    return a == b;
  } else {
    return a.has_value() == b.has_value();
  }
}

template <class T>
void has_default(const T& now, const T& released, Place place = Place()) {
  place.expect(same(now, released), "this member has another default than in the release");
}

template <class T>
struct Member {
  std::size_t offset;
  Place place;
};

template <class T, class Struct>
Member<T> member(T Struct::*pointer, Place place = Place()) {
  const Struct object{};
  const auto offset = reinterpret_cast<const char*>(&(object.*pointer)) - reinterpret_cast<const char*>(&object);
  return {static_cast<std::size_t>(offset), place};
}

/// A member with its default.
template <class T, class Struct>
Member<T> preset(T Struct::*pointer, const T& released, Place place = Place()) {
  has_default(Struct{}.*pointer, released, place);
  return member<T>(pointer, place);
}

/// `Struct{a, b, c}` must fill the same members as in the release. So each starts where the one before it ends, and
/// the types, in braces, show a newcomer that hides in the padding.
template <class Struct, class... Bases, class... Types>
void aggregate(const Member<Types>&... members) {
  static_assert(std::is_aggregate_v<Struct>);
  static_assert(std::is_same_v<Struct, decltype(Struct{some<Bases>()..., some<Types>()...})>);
  std::size_t end = (sizeof(Bases) + ... + 0);
  const auto follow = [&end](const auto& next, std::size_t size, std::size_t alignment) {
    next.place.expect(next.offset < end + alignment, "a member has been put before this one");
    end = next.offset + size;
  };
  (follow(members, sizeof(Types), alignof(Types)), ...);
}

inline int run(std::initializer_list<void (*)()> linked, std::initializer_list<void (*)()> checks) {
  for (const auto function : linked) {
    if (unknown != nullptr) function();
  }
  for (const auto check : checks) check();
  return failures == 0 ? 0 : 1;
}

}  // namespace scanfactor::probe
