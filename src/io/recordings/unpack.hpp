// The compression that ROS bags and MCAP files use, with a bound on what a false header can make us allocate.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/files.hpp"

namespace scanfactor::io {

inline constexpr std::string_view zstd_mark = "\x28\xb5\x2f\xfd";

/// Unpacks a chunk that claims to hold `size` bytes. The method is "lz4" (frames), "zstd", "bz2", "none" or empty.
/// Memory is taken as bytes come out, so a false claim costs nothing.
std::string unpack_chunk(std::string_view method, std::string_view packed, std::uint64_t size, SizeLimit limit);

/// As much as comes out of a chunk that is cut off.
std::string unpack_start_of_chunk(std::string_view method, std::string_view packed, SizeLimit limit);

/// Gives a zstd file's content piece by piece, and then an empty one. It refers to the file. rosbag2 may leave the last
/// frame open, so an early end is no error here.
std::function<std::string_view()> unpacked_pieces(const InputFile& file);

/// ROS 2 can compress each message on its own. One that is not compressed is returned as it is.
std::string unpack_message(std::string message, SizeLimit limit);

}  // namespace scanfactor::io
