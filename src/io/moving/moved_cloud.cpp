// A cloud file written again in a new place. Within one format the file's own structure is kept. Between two, the
// fields of a Cloud take the new format's names and units, and the others follow as they are.
#include <map>
#include <set>

#include "common/se3.hpp"
#include "io/cells.hpp"
#include "io/clouds/cloud_file.hpp"
#include "io/clouds/encoders.hpp"
#include "io/files.hpp"
#include "io/moving/moved_rows.hpp"
#include "io/stations/e57.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

namespace fs = std::filesystem;

/// The rows that were not dropped.
std::vector<std::size_t> kept_rows(const LoadedCloud& loaded) {
  std::vector<std::size_t> rows;
  auto dropped = loaded.dropped_rows.begin();
  for (std::size_t row = 0; rows.size() < loaded.cloud.size(); ++row)
    dropped != loaded.dropped_rows.end() && *dropped == row ? void(++dropped) : rows.push_back(row);
  return rows;
}

/// The columns that the cloud took its fields from.
std::set<const Column*> used_columns(const PointColumns& points, const Cloud& cloud) {
  const FieldColumns fields(points);
  std::set<const Column*> used;
  const auto use_three = [&](const std::optional<ColumnGroup<3>>& columns, bool is_used) {
    if (columns && is_used) used.insert(columns->begin(), columns->end());
  };
  use_three(fields.position, true), use_three(fields.color, !cloud.colors.empty()),
      use_three(fields.normal, !cloud.normals.empty());
  if (!cloud.intensities.empty()) used.insert(fields.intensity);
  if (!cloud.colors.empty()) used.insert(fields.packed_color);
  if (!cloud.times.empty()) used.insert(fields.time);
  if (!cloud.rings.empty()) used.insert(fields.ring);
  return used;
}

/// Of the columns that moving changes, only these can be missing from the cloud.
bool has_unused_normals(const PointColumns& points, const Cloud& cloud) {
  return FieldColumns(points).normal && cloud.normals.empty();
}

/// The columns but those `left_out`, with new values where moving changes them. `moved` has every row.
OutputFields fields_after_move(const PointColumns& points, const Cloud& moved, const std::set<const Column*>& left_out,
                               const std::function<std::size_t(std::size_t)>& row_of) {
  std::map<const Column*, std::function<double(std::size_t)>> changed;
  for_each_moved(points, moved, [&](const Column& column, auto value) { changed[&column] = std::move(value); });
  OutputFields fields;
  for (const Column& column : points.columns) {
    if (left_out.count(&column) > 0 || column.name == "_" || points.size == 0) continue;
    const std::size_t first = fields.size();
    add_column(column, row_of, fields);
    if (changed.count(&column) == 0) continue;
    const auto value = [row_of, of_row = changed[&column]](std::size_t i) { return of_row(row_of(i)); };
    fields[first] = {column.name, column.type == Scalar::f64 ? Scalar::f64 : Scalar::f32, value};
  }
  return fields;
}

class CloudMover {
 public:
  CloudMover(fs::path file, fs::path source, CloudMove move, ReadOptions options)
      : file_(std::move(file)), source_(std::move(source)), move_(std::move(move)), options_(std::move(options)) {}

  void run() {
    if (holds_stations(source_)) return move_stations();
    std::string bytes = read_file(source_, limit_);
    if (is_las_extension(from_)) return move_from_las(parse_las(std::move(bytes), limit_));
    if (from_ == to_ && (to_ == ".csv" || to_ == ".xyz"))
      return write(moved_text(decode_text(std::move(bytes)), move_));
    if (from_ != ".bin" && from_ != ".pcd.bin") bytes = decode_text(std::move(bytes));
    // The rest is small, and is read first so that the bytes need no copy.
    const PcdLayout layout = from_ == ".pcd" ? parse_pcd_layout(bytes) : PcdLayout();
    const PlyRest rest = from_ == ".ply" ? parse_ply_rest(bytes) : PlyRest();
    if (from_ != ".pcd" && from_ != ".ply" && from_ != ".bin" && from_ != ".pcd.bin")
      lose_words(parse_table(bytes), bytes);
    const PointColumns points = parse_cloud(std::move(bytes), from_, options_);
    lose("the lists", rest.vertex_lists);
    if (from_ == to_ && to_ != ".bin" && points.size > 0) return write_same_fields(points, layout, rest);
    lose("the elements", rest.elements);
    convert(points);
  }

 private:
  void write(const std::string& bytes) const {
    run_naming(file_, [&] { write_file(file_, bytes); });
  }

  void lose(std::string_view what, const std::vector<std::string>& names = {""}) const {
    if (!names.empty())
      warn(options_, fmt::format("{}: it leaves out {} of {}", file_.string(),
                                 trimmed(fmt::format("{} {}", what, joined(names))), source_.string()));
  }

  void lose_words(const Table& table, std::string_view text) const {
    Lines lines(text);
    std::string_view row;
    while (lines.number() < table.lines[0]) row = lines.next().value_or("");
    if (cells_of(without_remark(row), table.separator).size() > table.width) lose("the columns of words");
  }

  void warn_of_risk(const Cloud& cloud) const {
    if (const auto risk = describe_output_risk(file_, cloud)) warn(options_, *risk);
  }

  void write_same_fields(const PointColumns& points, const PcdLayout& layout, const PlyRest& rest) const {
    const Cloud moved = moved_rows(points, move_);
    OutputFields fields = fields_after_move(points, moved, {}, [](std::size_t row) { return row; });
    const Scalar needed = naming(file_, [&] { return coordinate_type(moved, extension_of(file_)); });
    const ColumnGroup<3> axes = FieldColumns(points).position.value_or(ColumnGroup<3>());
    for (OutputField& field : fields) {
      const auto is_this = [&](const Column* axis) { return axis->name == field.name && !field.continues; };
      if (needed == Scalar::f64 && std::any_of(axes.begin(), axes.end(), is_this))
        field = {field.name, needed, field.value};
    }
    warn_of_risk(moved);
    write(to_ == ".pcd"   ? pcd_of(fields, points.size, layout)
          : to_ == ".ply" ? ply_of(fields, points.size, rest)
                          : with_binary_rows("", fields, points.size));
  }

  void write_las(LasFile file) const {
    if (is_las_extension(extension_of(move_.target)))
      take_las_system(file, naming(move_.target, [&] { return parse_las_records(read_file(move_.target, limit_)); }));
    write(naming(file_, [&] { return encode_las(file, to_ == ".laz"); }));
  }

  void move_from_las(LasFile file) const {
    if (!is_las_extension(to_)) {
      if (std::any_of(file.records.begin(), file.records.end(), names_a_system)) lose("the coordinate system");
      if (las_point_formats[file.format()].wave != 0) lose("the waveforms");
      return convert(las_columns(file, true));
    }
    if (!file.records_are_whole) lose("the records that are cut off");
    move_las(file, move_, options_);
    write_las(std::move(file));
  }

  Cloud moved(Cloud cloud) const {
    if (move_.T_target_end) {
      if (cloud.times.size() < cloud.size()) refuse("it has no times to be deskewed by");
      cloud = deskewed(std::move(cloud), Pose::Identity(), move_.T_target_source.inverse() * *move_.T_target_end);
    }
    return transformed(std::move(cloud), move_.T_target_source);
  }

  void convert(const PointColumns& points) const {
    LoadedCloud loaded = assemble_cloud(points);
    const std::vector<std::size_t> rows = kept_rows(loaded);
    const Cloud every_row = has_unused_normals(points, loaded.cloud) ? moved_rows(points, move_) : Cloud();
    const OutputFields others = fields_after_move(points, every_row, used_columns(points, loaded.cloud),
                                                  [&](std::size_t i) { return rows[i]; });
    if (const auto withheld = std::count(points.invalid.begin(), points.invalid.end(), true); withheld > 0)
      lose(fmt::format("{} withheld points", withheld));
    write_converted(moved(std::move(loaded.cloud)), others);
  }

  void write_converted(const Cloud& cloud, const OutputFields& others) const {
    if (to_ == ".xyz" || extension_of(file_) == ".bin") {
      std::vector<std::string> names;
      if (!cloud.intensities.empty() && to_ == ".xyz") names.emplace_back("intensity");
      if (!cloud.colors.empty()) names.emplace_back("colour");
      if (!cloud.times.empty()) names.emplace_back("time");
      if (!cloud.rings.empty()) names.emplace_back("ring");
      if (!cloud.normals.empty()) names.emplace_back("normal");
      for (const OutputField& field : others) {
        if (!field.continues) names.push_back(field.name);
      }
      lose("the fields", names);
    }
    warn_of_risk(cloud);
    if (is_las_extension(to_)) return write_las(naming(file_, [&] { return las_of(cloud, others); }));
    run_naming(file_, [&] { save_cloud(file_, cloud, others); });
  }

  /// An E57 file that stays one needs only new poses.
  void move_stations() const {
    const auto opened = open_stations(source_, limit_);
    if (from_ == to_ && !move_.T_target_end) {
      std::vector<Pose> poses;
      for (const Station& station : opened->stations) poses.push_back(move_.T_target_source * station.T_world_sensor);
      return run_naming(file_, [&] { copy_e57(file_, source_, poses, limit_); });
    }
    if (opened->has_pictures) lose("the pictures");
    Cloud cloud = joined_stations(*opened, limit_).cloud;
    // A field that a station lacks is NaN for its points.
    std::map<std::string, std::vector<double>> values;
    for (std::size_t i = 0, first = 0; i < opened->stations.size(); ++i) {
      const PointColumns points = opened->columns(i);
      const std::vector<std::size_t> rows = kept_rows(assemble_cloud(points));
      const Cloud every_row = moved_rows(points, {move_.T_target_source * opened->stations[i].T_world_sensor});
      for (const OutputField& field :
           fields_after_move(points, every_row, used_columns(points, cloud), [&](std::size_t k) { return rows[k]; })) {
        std::vector<double>& column = values.try_emplace(field.name, cloud.size(), NAN).first->second;
        for (std::size_t k = 0; k < rows.size(); ++k) column[first + k] = field.value(k);
      }
      first += rows.size();
    }
    OutputFields others;
    for (const auto& column : values)
      others.push_back({column.first, Scalar::f64, [&column](std::size_t i) { return column.second[i]; }});
    write_converted(moved(std::move(cloud)), others);
  }

  fs::path file_, source_;
  CloudMove move_;
  ReadOptions options_;
  SizeLimit limit_ = size_limit_of(options_);
  std::string from_ = cloud_extension_of(source_), to_ = cloud_extension_of(file_);
};

}  // namespace
}  // namespace scanfactor::io

void scanfactor::write_moved_cloud(const std::filesystem::path& file, const std::filesystem::path& source,
                                   const CloudMove& move, const ReadOptions& options) {
  io::check_options(options);
  check_cloud_output(file);
  CloudMove rigid = move;
  rigid.T_target_source = made_rigid(move.T_target_source, "T_target_source");
  if (move.T_target_end) rigid.T_target_end = made_rigid(*move.T_target_end, "T_target_end");
  io::run_naming(source, [&] {
    io::check_cloud_input(source);
    io::CloudMover(file, source, rigid, options).run();
  });
}
