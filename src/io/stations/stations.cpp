#include "io/stations/stations.hpp"

#include "cloud/fields.hpp"
#include "io/files.hpp"
#include "io/finite.hpp"
#include "io/stations/e57.hpp"

namespace scanfactor::io {
namespace {

void join(Cloud& all, Cloud part) {
  if (part.empty()) return;
  if (all.empty()) return void(all = std::move(part));
  for_each_field([&](const char* /*name*/, auto field) {
    auto& values = all.*field;
    if (values.empty() || (part.*field).empty()) return values.clear();
    values.insert(values.end(), (part.*field).begin(), (part.*field).end());
  });
}

}  // namespace

bool holds_stations(const std::filesystem::path& file) {
  return extension_of(file) == ".e57" || extension_of(file) == ".ptx";
}

std::unique_ptr<StationFile> open_stations(const std::filesystem::path& file, SizeLimit limit) {
  auto opened = extension_of(file) == ".e57" ? open_e57(file, limit) : parse_ptx(read_file(file, limit));
  if (opened->stations.empty()) refuse("it holds no station");
  return opened;
}

LoadedCloud joined_stations(StationFile& file, SizeLimit limit) {
  LoadedCloud all;
  for (std::size_t i = 0; i < file.stations.size(); ++i) {
    LoadedCloud part = assemble_cloud(file.columns(i));
    limit.check((all.cloud.size() + part.cloud.size()) * sizeof(Eigen::Vector3d), "the union of its stations");
    const std::size_t rows_before = all.cloud.size() + all.dropped_rows.size();
    for (const std::size_t row : part.dropped_rows) all.dropped_rows.push_back(rows_before + row);
    for (const std::string& name : part.fields) {
      if (std::count(all.fields.begin(), all.fields.end(), name) == 0) all.fields.push_back(name);
    }
    Cloud placed = transformed(std::move(part.cloud), file.stations[i].T_world_sensor);
    if (!are_finite(placed.points)) refuse("damaged: the pose of station {} takes its points beyond any number", i + 1);
    join(all.cloud, std::move(placed));
  }
  return all;
}

}  // namespace scanfactor::io
