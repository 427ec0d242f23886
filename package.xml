<?xml version="1.0"?>
<package format="3">
  <name>scanfactor</name>
  <version>0.2.0</version>
  <description>LiDAR scan matching for factor graphs</description>
  <maintainer email="maintainers@users.noreply.scanfactor.example">scanfactor</maintainer>
  <license>MIT</license>

  <buildtool_depend>cmake</buildtool_depend>
  <!-- Highway, CLI11, fast_float and liblzf are needed too: see docs/install.md. -->
  <depend>bzip2</depend>
  <depend>eigen</depend>
  <depend>fmt</depend>
  <depend>gtsam</depend>
  <depend>libsqlite3-dev</depend>
  <depend>libzstd-dev</depend>
  <depend>lz4</depend>
  <depend>tbb</depend>
  <depend>zlib</depend>
  <build_depend>nlohmann-json-dev</build_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
