from setuptools import setup

setup(
    name="scanfactor_ros",
    version="0.2.0",
    packages=["scanfactor_ros"],
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/scanfactor_ros"]),
        ("share/scanfactor_ros", ["package.xml"]),
        ("share/scanfactor_ros/config", ["config/scanfactor.yaml"]),
        ("share/scanfactor_ros/launch", ["launch/scanfactor.launch.xml"]),
    ],
    entry_points={"console_scripts": ["node = scanfactor_ros.node:main"]},
)
