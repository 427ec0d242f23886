// The compressed points of LAZ and COPC, through LASzip. A build without it refuses.
#pragma once

#include "io/las/las_file.hpp"

namespace scanfactor::io {

inline constexpr std::string_view laz_record_user = "laszip encoded";
inline constexpr std::uint16_t laz_record_id = 22204;
inline bool is_laz_record(const LasRecord& record) {
  return record.user == laz_record_user && record.id == laz_record_id && !record.extended;
}

/// Refuses a build that has no LASzip.
void require_laz();

/// The points as a LAS file holds them. `file` has been parsed from `bytes`, all but its points.
std::string unpack_laz(std::string bytes, const LasFile& file, const LasRecord& compression, SizeLimit limit);
/// LASzip trusts the sizes in a file, so they are checked first. Returns where the compressed points end.
std::uint64_t check_laz_chunks(std::string_view bytes, const LasFile& file, const LasRecord& compression);

LasRecord laz_record_for(const LasFile& file);
/// `bytes` holds all that comes before the points.
void append_laz_points(std::string& bytes, const LasFile& file);

}  // namespace scanfactor::io
