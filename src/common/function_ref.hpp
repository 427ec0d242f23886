// A callable as a parameter, without the cost of std::function.
#pragma once

#include <utility>

namespace scanfactor {

template <class Signature>
class FunctionRef;

/// A parameter that takes any callable, for the length of one call. Unlike std::function it copies nothing, and it
/// costs the compiler a fraction. C++26 has it as std::function_ref.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <class Callable>
  FunctionRef(const Callable& callable)
      : callable_(&callable), call_([](const void* self, Arguments... arguments) -> Result {
          return static_cast<Result>((*static_cast<const Callable*>(self))(std::forward<Arguments>(arguments)...));
        }) {}

  Result operator()(Arguments... arguments) const { return call_(callable_, std::forward<Arguments>(arguments)...); }

 private:
  const void* callable_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace scanfactor
