# Every parameter, at its default. They are read once, at the start. A pose is [x, y, z, qx, qy, qz, qw].
/**:
  ros__parameters:
    mode: odometry             # or localization, or slam
    map_file: ""               # for localization: a cloud in any format that scanfactor reads
    initial_pose: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]   # of the base, until one comes on initialpose
    anywhere: false            # for localization: search the whole map, and need no initial pose
    output_folder: "."         # ~/save writes into a new folder inside it

    map_frame: map
    odom_frame: odom
    base_frame: ""             # empty: poses are the sensor's own
    sensor_pose: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]    # in the base's frame, where tf2 does not know it
    publish_tf: true

    use_imu: false
    imu_pose: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]       # in the sensor's frame, where tf2 does not know it
    imu_wait: 0.2              # seconds that a scan waits for the samples of its sweep

    voxel_size: 0.0            # 0: from the scans
    min_range: 0.0
    max_range: 0.0             # 0: from the scans
    deskew: true
    lock: ""                   # such as "z,roll,pitch"
    threads: 0                 # 0: every core

    queue_size: 3              # scans that may wait; beyond that the oldest is dropped
    map_period: 2.0            # seconds between two messages on ~/map and ~/path
