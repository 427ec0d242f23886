// Leica's PTX. Each station has its numbers of columns and rows, its position and three axes, a 4x4 matrix that row
// vectors are multiplied by, and then a line for each direction of the grid: x y z [intensity [r g b]].
#include "io/cells.hpp"
#include "io/poses.hpp"
#include "io/stations/stations.hpp"
#include "io/text.hpp"

namespace scanfactor::io {
namespace {

class Ptx : public StationFile {
 public:
  explicit Ptx(std::string bytes) : text_(decode_text(std::move(bytes))) {
    if (text_.find('\0') != std::string::npos) refuse("it is not text: it holds zero bytes");
    Lines lines(text_);
    while (const auto first = next_row(lines)) find_station(*first, lines);
  }

  PointColumns columns(std::size_t index) override {
    Block block = blocks_[index];
    std::vector<std::string> names = {"x", "y", "z", "intensity", "red", "green", "blue"};
    const std::size_t widest = names.size();
    PointColumns points;
    points.numbers.resize(block.points * widest);
    std::size_t width = 0;
    for (std::size_t i = 0; i < block.points; ++i) {
      double* const row = &points.numbers[i * widest];
      const std::size_t count = read_numbers(block.lines, block.separator, row, 3, widest);
      // A direction with no return is at 0 0 0, and may lack the colours.
      points.invalid.push_back(row[0] == 0 && row[1] == 0 && row[2] == 0);
      if (points.invalid.back()) continue;
      if (width != 0 && count != width) refuse("line {} has {} values, not {}", block.lines.number(), count, width);
      if (count == 5 || count == 6) refuse("line {} has {} values, not 3, 4 or 7", block.lines.number(), count);
      width = count;
    }
    points.size = block.points;
    for (std::size_t i = 0; i < std::max<std::size_t>(width, 3); ++i)
      points.add_parsed(names[i], i < 4 ? Scalar::f64 : Scalar::u8, i, widest);
    return points;
  }

 private:
  struct Block {
    Lines lines;  ///< From its first point on.
    std::uint64_t points;
    char separator;
  };

  static std::optional<std::string_view> next_row(Lines& lines) {
    auto line = lines.next();
    while (line && (is_empty_row(*line) || is_comment(*line))) line = lines.next();
    return line;
  }

  static std::string_view required_row(Lines& lines) {
    const auto line = next_row(lines);
    if (!line) refuse("cut off: it ends at line {}, before all that its header claims", lines.number());
    return without_remark(*line);
  }

  static std::uint64_t grid_side(std::string_view line, const Lines& lines) {
    const auto count = lone_count(without_remark(line));
    if (!count || *count > UINT32_MAX)
      refuse("line {}: {} is not a number of columns or rows", lines.number(), excerpt(line));
    return *count;
  }

  std::size_t read_numbers(Lines& lines, char separator, double* values, std::size_t least, std::size_t most) {
    const std::string_view line = required_row(lines);
    split_cells(line, separator, cells_);
    drop_empty_end(cells_);
    if (cells_.size() < least || cells_.size() > most)
      refuse("line {} should not have {} values: {}", lines.number(), cells_.size(), excerpt(line));
    for (const std::string_view cell : cells_) {
      const auto value = parse_local_number(cell);
      if (!value) refuse("line {}: {} is not a number", lines.number(), excerpt(cell));
      *values++ = *value;
    }
    return cells_.size();
  }

  void find_station(std::string_view first, Lines& lines) {
    const std::uint64_t columns = grid_side(first, lines);
    const std::uint64_t points = columns * grid_side(required_row(lines), lines);
    Lines ahead = lines;
    const char separator = separator_of(required_row(ahead)).value_or(' ');
    Eigen::Matrix4d T;  // Its columns are the file's rows.
    for (int i = 0; i < 4; ++i) read_numbers(lines, separator, T.data(), 3, 3);
    for (int i = 0; i < 4; ++i) read_numbers(lines, separator, T.col(i).data(), 4, 4);
    T.row(3) = Eigen::RowVector4d::UnitW();
    stations.push_back({"", rigid_or_refused(Pose(T), fmt::format("the matrix that ends on line {}", lines.number()))});
    check_room(points, std::string_view("0 0 0\n").size(), lines.rest().size() + 1);
    blocks_.push_back({lines, points, separator});
    for (std::uint64_t i = 0; i < points; ++i) required_row(lines);
  }

  std::string text_;
  std::vector<Block> blocks_;
  Cells cells_;
};

}  // namespace

std::unique_ptr<StationFile> parse_ptx(std::string bytes) { return std::make_unique<Ptx>(std::move(bytes)); }

}  // namespace scanfactor::io
