target_sources(scanfactor_matching PRIVATE
  find_nearest.cpp
  find_neighbors.cpp
  gaussian_voxels.cpp
  gradients.cpp
  kd_tree.cpp
  lazy_normals.cpp
  neighbor_voxels.cpp
  normals.cpp
  tree_builder.cpp
  voxel_bricks.cpp
  voxel_table.cpp
)
