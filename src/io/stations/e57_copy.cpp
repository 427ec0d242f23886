// An E57 file written again with new poses, and all else as it was.
#include <deque>
#include <map>

#include "io/stations/e57.hpp"
#include "io/stations/e57_nodes.hpp"

namespace scanfactor::io {
namespace {

/// Copies a tree node by node. Records and blobs can be written only once their nodes are in the new tree.
class E57Copy {
 public:
  E57Copy(const e57::ImageFile& from, const e57::ImageFile& to, std::uint64_t from_size,
          std::map<std::string, Pose> poses)
      : from_(from), to_(to), from_size_(from_size), poses_(std::move(poses)) {}

  void run() {
    for (std::size_t i = 0; i < from_.extensionsCount(); ++i) {
      if (!from_.extensionsPrefix(i).empty()) to_.extensionsAdd(from_.extensionsPrefix(i), from_.extensionsUri(i));
    }
    copy_children(from_.root(), to_.root());
    for (const auto& [from, to] : unfilled_) {
      from.type() == e57::TypeBlob ? copy_blob(e57::BlobNode(from), e57::BlobNode(to))
                                   : copy_records(e57::CompressedVectorNode(from), e57::CompressedVectorNode(to));
    }
  }

 private:
  void copy_children(const e57::StructureNode& from, e57::StructureNode to) {
    const auto pose = poses_.find(from.pathName());
    for (std::int64_t i = 0; i < from.childCount(); ++i) {
      const e57::Node child = from.get(i);
      if (pose == poses_.end() || child.elementName() != "pose") to.set(child.elementName(), copied(child));
    }
    if (pose != poses_.end()) set_e57_pose(to_, to, pose->second);
  }

  e57::VectorNode copied_vector(const e57::VectorNode& from) {
    // A station that had no pose now differs in type from one that had.
    e57::VectorNode to(to_, true);
    for (std::int64_t i = 0; i < from.childCount(); ++i) to.append(copied(from.get(i)));
    return to;
  }

  e57::Node copied(const e57::Node& node) {
    switch (node.type()) {
      case e57::TypeStructure: {
        const e57::StructureNode to(to_);
        copy_children(e57::StructureNode(node), to);
        return to;
      }
      case e57::TypeVector:
        return copied_vector(e57::VectorNode(node));
      case e57::TypeCompressedVector: {
        const e57::CompressedVectorNode from(node);
        check_e57_room(from, from_size_);
        const e57::CompressedVectorNode to(to_, copied(from.prototype()), e57::VectorNode(to_, true));
        return unfilled_.emplace_back(node, to).second;
      }
      case e57::TypeBlob: {
        const std::int64_t size = e57::BlobNode(node).byteCount();
        if (static_cast<std::uint64_t>(size) > from_size_) refuse("damaged: a picture claims {} bytes", size);
        return unfilled_.emplace_back(node, e57::BlobNode(to_, size)).second;
      }
      case e57::TypeInteger: {
        const e57::IntegerNode from(node);
        return e57::IntegerNode(to_, from.value(), from.minimum(), from.maximum());
      }
      case e57::TypeScaledInteger: {
        const e57::ScaledIntegerNode from(node);
        return e57::ScaledIntegerNode(to_, from.rawValue(), from.minimum(), from.maximum(), from.scale(),
                                      from.offset());
      }
      case e57::TypeFloat: {
        const e57::FloatNode from(node);
        return e57::FloatNode(to_, from.value(), from.precision(), from.minimum(), from.maximum());
      }
      default:
        return e57::StringNode(to_, e57::StringNode(node).value());
    }
  }

  static void copy_blob(e57::BlobNode from, e57::BlobNode to) {
    std::vector<std::uint8_t> bytes(from.byteCount());
    from.read(bytes.data(), 0, bytes.size());
    to.write(bytes.data(), 0, bytes.size());
  }

  /// Scaled integers are copied as the integers that they are.
  void copy_records(e57::CompressedVectorNode from, e57::CompressedVectorNode to) const {
    std::deque<std::vector<double>> reals;
    std::deque<std::vector<std::int64_t>> integers;
    std::deque<std::vector<std::string>> texts;
    std::vector<e57::SourceDestBuffer> read, written;
    for (const auto& field : e57_fields(from.prototype())) {
      const auto share = [&](auto... storage) {
        read.emplace_back(from_, field.first, storage...), written.emplace_back(to_, field.first, storage...);
      };
      if (field.second.type() == e57::TypeString) {
        share(&texts.emplace_back(e57_block));
      } else if (field.second.type() == e57::TypeFloat) {
        share(reals.emplace_back(e57_block).data(), e57_block, true);
      } else {
        share(integers.emplace_back(e57_block).data(), e57_block, true);
      }
    }
    e57::CompressedVectorWriter writer = to.writer(written);
    if (from.childCount() > 0) {
      e57::CompressedVectorReader reader = from.reader(read);
      while (const std::size_t count = reader.read()) writer.write(count);
      reader.close();
    } else {
      writer.write(0);
    }
    writer.close();
  }

  e57::ImageFile from_, to_;
  std::uint64_t from_size_;
  std::map<std::string, Pose> poses_;  ///< By the path of the station or picture.
  std::vector<std::pair<e57::Node, e57::Node>> unfilled_;
};

/// The new poses of the stations, and of the pictures that were taken from them, by their paths.
std::map<std::string, Pose> e57_poses_by_path(const e57::StructureNode& root, const std::vector<Pose>& poses) {
  std::map<std::string, Pose> by_path, moves;
  const e57::VectorNode stations(root.get("data3D"));
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const e57::StructureNode station(stations.get(static_cast<std::int64_t>(i)));
    by_path[station.pathName()] = poses[i];
    moves[e57_text(station, "guid")] = poses[i] * e57_pose(station).inverse();
  }
  if (!root.isDefined("images2D")) return by_path;
  const e57::VectorNode pictures(root.get("images2D"));
  for (std::int64_t i = 0; i < pictures.childCount(); ++i) {
    const e57::StructureNode picture(pictures.get(i));
    const auto move = moves.size() == 1 ? moves.begin() : moves.find(e57_text(picture, "associatedData3DGuid"));
    if (move != moves.end()) by_path[picture.pathName()] = move->second * e57_pose(picture);
  }
  return by_path;
}

}  // namespace

void copy_e57(const std::filesystem::path& file, const std::filesystem::path& source, const std::vector<Pose>& poses,
              SizeLimit limit) {
  write_e57_image(file, [&](e57::ImageFile& image) {
    const e57::ImageFile from = open_e57_image(source, limit);
    E57Copy(from, image, std::filesystem::file_size(source), e57_poses_by_path(from.root(), poses)).run();
  });
}

}  // namespace scanfactor::io
