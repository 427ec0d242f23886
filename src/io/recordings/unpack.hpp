// The compression that ROS bags and MCAP files use, with a bound on what a false header can make us allocate.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/errors.hpp"

namespace scanfactor::io {

/// Unpacks a chunk that claims to hold `size` bytes. The method is "lz4" (frames), "zstd", "bz2", "none" or empty.
/// Memory is taken as bytes come out, so a false claim costs nothing.
std::string unpack_chunk(std::string_view method, std::string_view packed, std::uint64_t size, SizeLimit limit);

/// ROS 2 can compress each message on its own. One that is not compressed is returned as it is.
std::string unpack_message(std::string message, SizeLimit limit);

}  // namespace scanfactor::io
