// What reading, writing and copying share of libE57Format's tree of nodes.
#pragma once

#include <E57Format/E57Format.h>

#include <filesystem>

#include "common/function_ref.hpp"
#include "io/errors.hpp"
#include "scanfactor/geometry.hpp"

namespace scanfactor::io {

/// Runs `work`, and turns the library's exceptions into Refusals that start with `cause`.
void run_e57(std::string_view cause, FunctionRef<void()> work);

/// Checks what the library would trust, and opens the file to be read.
e57::ImageFile open_e57_image(const std::filesystem::path& file, SizeLimit limit);

/// Refuses a count of records that a file of this size cannot hold.
void check_e57_room(const e57::CompressedVectorNode& records, std::uint64_t file_size);

/// The fields of a prototype, with their paths from it.
std::vector<std::pair<std::string, e57::Node>> e57_fields(const e57::Node& prototype);

/// Of a node of any of the three types of number.
double e57_number(const e57::Node& node);
/// Empty if there is none.
std::string e57_text(const e57::StructureNode& parent, const std::string& name);
/// The identity if it has none.
Pose e57_pose(const e57::StructureNode& parent);

inline constexpr std::size_t e57_block = 1 << 14;  ///< Records that are written at a time.

e57::StructureNode e57_numbers(const e57::ImageFile& image,
                               std::initializer_list<std::pair<const char*, double>> numbers);
void set_e57_pose(const e57::ImageFile& image, e57::StructureNode parent, const Pose& T);
/// Whole or not at all.
void write_e57_image(const std::filesystem::path& file, const std::function<void(e57::ImageFile&)>& fill);

}  // namespace scanfactor::io
