"""Maps several recordings at once with Dask: on this machine's cores, or on a cluster that sees the same files.

python examples/many_recordings.py RECORDING... [--scheduler ADDRESS]
"""

import argparse

import scanfactor
from dask.distributed import Client, LocalCluster


def map_recording(scans: scanfactor.ScanSequence) -> tuple[scanfactor.SlamResult, scanfactor.Cloud]:
    slam = scanfactor.Slam(threads=1)  # Dask gives each core a recording.
    for i, scan in enumerate(scans):
        slam.track(scan, scans.stamp(i))
    result = slam.finish()
    world = scanfactor.MapBuilder()
    for scan, pose in zip(scans, result.poses):
        world.add(scan, pose)
    return result, world.cloud()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recordings", nargs="+")
    parser.add_argument("--scheduler", help="of a running cluster; by default processes are started here")
    arguments = parser.parse_args()
    cluster = arguments.scheduler or LocalCluster(host="127.0.0.1", dashboard_address=None, threads_per_worker=1)
    with Client(cluster) as client:
        jobs = client.map(map_recording, [scanfactor.ScanSequence(path) for path in arguments.recordings], pure=False)
        for path, (result, cloud) in zip(arguments.recordings, client.gather(jobs)):
            verdict = "trusted" if result.trusted else "in pieces"
            print(f"{path}: {len(result.poses)} poses, {len(cloud)} points, {verdict}")


if __name__ == "__main__":
    main()
