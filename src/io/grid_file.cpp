// An occupancy grid as nav2_map_server's map_io.cpp reads it.
#include <fmt/core.h>

#include "io/files.hpp"
#include "scanfactor/io.hpp"
#include "scanfactor/occupancy_grid.hpp"

namespace scanfactor {
namespace {

std::filesystem::path image_beside(std::filesystem::path file) { return file.replace_extension(".pgm"); }

/// The image's top row has the largest y.
std::string as_pgm(const OccupancyGrid::Cells& cells) {
  std::string image = fmt::format("P5\n{} {}\n255\n", cells.cols(), cells.rows());
  for (Eigen::Index row = cells.rows(); row-- > 0;) {
    for (const std::int8_t cell : cells.row(row)) image += static_cast<char>(cell < 0 ? 205 : cell < 50 ? 254 : 0);
  }
  return image;
}

/// In double quotes, so that no name is taken for YAML's own syntax.
std::string as_yaml_text(const std::string& text) {
  std::string quoted = "\"";
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    const bool is_special = code < 0x20 || code == 0x7f || character == '"' || character == '\\';
    quoted += is_special ? fmt::format("\\x{:02x}", code) : std::string(1, character);
  }
  return quoted + '"';
}

}  // namespace

void check_grid_output(const std::filesystem::path& file) {
  const std::string extension = io::extension_of(file);
  if (extension != ".yaml" && extension != ".yml") throw FileError(file.string() + ": a grid's name must end in .yaml");
  check_output(file);
  check_output(image_beside(file));
}

void write_grid(const std::filesystem::path& file, const OccupancyGrid& grid) {
  if (grid.cells.size() == 0) throw std::invalid_argument(file.string() + ": the grid has no cells");
  if (!(grid.resolution > 0 && std::isfinite(grid.resolution) && grid.origin.allFinite()))
    throw std::invalid_argument(file.string() + ": the grid needs a finite origin, and a resolution above 0");
  check_grid_output(file);
  const std::filesystem::path image = image_beside(file);
  // The grey of an unknown cell stands for 0.19608, so the usual free_thresh of 0.25 would call it free.
  const std::string yaml = fmt::format(
      "image: {}\nmode: trinary\nresolution: {}\norigin: [{}, {}, 0]\nnegate: 0\noccupied_thresh: 0.65\n"
      "free_thresh: 0.196\n",
      as_yaml_text(image.filename()), grid.resolution, grid.origin.x(), grid.origin.y());
  io::run_naming(image, [&] { io::write_file(image, as_pgm(grid.cells)); });
  io::run_naming(file, [&] { io::write_file(file, yaml); });
}

}  // namespace scanfactor
