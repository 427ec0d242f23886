// A parser may refuse its input. Anything else that it throws, and whatever the sanitizers find, is a bug.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "io/errors.hpp"

namespace scanfactor::fuzz {

/// Calls `parse` with a copy of the input.
template <class Parse>
int survive(const std::uint8_t* data, std::size_t size, const Parse& parse) {
  try {
    parse(std::string(data, data + size));
  } catch (const io::Refusal&) {
  }
  return 0;
}

/// Parses a cloud file, and traps if the result breaks a promise of Cloud's.
int try_cloud(const std::uint8_t* data, std::size_t size, const std::string& extension, int floats_per_point = 4);
/// The same for one message, as each type and in both encodings.
int try_message(const std::uint8_t* data, std::size_t size);
/// Opens a recording or a file of stations, and reads its scans.
int try_recording(const std::uint8_t* data, std::size_t size, const std::string& extension);

}  // namespace scanfactor::fuzz
