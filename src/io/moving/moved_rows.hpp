// Every row of a file in its new place, also those that reading leaves out. Failures are Refusals.
#pragma once

#include "io/clouds/field_columns.hpp"
#include "io/clouds/output_fields.hpp"
#include "io/las/las_file.hpp"
#include "scanfactor/io.hpp"

namespace scanfactor::io {

/// The points, and the normals if the columns have any, as they stand: they need not be finite or of unit length.
Cloud moved_rows(const PointColumns& points, const CloudMove& move);
/// The same with other directions in place of the normals.
Cloud moved_rows(const PointColumns& points, const CloudMove& move, const std::optional<ColumnGroup<3>>& directions);

/// Calls `visit(column, value)` for each of the columns that moving changes, with its new value for a row.
void for_each_moved(const PointColumns& points, const Cloud& moved,
                    const std::function<void(const Column&, std::function<double(std::size_t)>)>& visit);

/// Changes the coordinates and directions, and drops the indexes that they outdate.
void move_las(LasFile& file, const CloudMove& move, const ReadOptions& options);
bool names_a_system(const LasRecord& record);
/// Gives the file the coordinate system of `other`, if that has one.
void take_las_system(LasFile& file, const LasFile& other);

/// Changes those cells of a table in text, and no other character.
std::string moved_text(std::string_view text, const CloudMove& move);

}  // namespace scanfactor::io
