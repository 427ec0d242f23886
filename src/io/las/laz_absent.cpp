#include "io/las/laz.hpp"

namespace scanfactor::io {

void require_laz() {
  refuse("this build has no LAZ: build with LASzip (tools/setup), or convert with `laszip -i in.laz -o out.las`");
}

std::string unpack_laz(std::string /*bytes*/, const LasFile& /*file*/, const LasRecord& /*compression*/,
                       SizeLimit /*limit*/) {
  return require_laz(), "";
}
LasRecord laz_record_for(const LasFile& /*file*/) { return require_laz(), LasRecord(); }
void append_laz_points(std::string& /*bytes*/, const LasFile& /*file*/) { require_laz(); }

}  // namespace scanfactor::io
