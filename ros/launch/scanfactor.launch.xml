<launch>
  <arg name="points" default="/points" description="The PointCloud2 topic"/>
  <arg name="imu" default="/imu" description="The Imu topic, which is read if use_imu is set"/>
  <arg name="parameters" default="$(find-pkg-share scanfactor_ros)/config/scanfactor.yaml"/>
  <arg name="use_sim_time" default="false"/>

  <node pkg="scanfactor_ros" exec="node" name="scanfactor" output="screen">
    <param from="$(var parameters)"/>
    <param name="use_sim_time" value="$(var use_sim_time)"/>
    <remap from="points" to="$(var points)"/>
    <remap from="imu" to="$(var imu)"/>
  </node>
</launch>
