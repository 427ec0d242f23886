// Vectors are arrays of three numbers, and a pose is three rows of four.
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const plus = (a, b, times = 1) => a.map((value, i) => value + times * b[i]);
const moved = (pose, point) => pose.map((row) => dot(row, point) + row[3]);
const IDENTITY = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]];

// Orbits a focus, with z up. Its own frame has x to the right, y down and z ahead, as pixels do.
class Camera {
  static FOCAL_LENGTH = 1.3; // In lengths of the view's shorter side.

  constructor(focus, radius, azimuth, elevation) {
    Object.assign(this, { focus, radius, azimuth, elevation, distance: 2.8 * radius });
  }

  axes() {
    const [c, s] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [level, rise] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    return [[s, -c, 0], [-rise * c, -rise * s, -level], [level * c, level * s, -rise]];
  }

  eye() {
    return plus(this.focus, this.axes()[2], -this.distance);
  }

  // The pose that takes offsets from `center`, in a frame placed at `pose`, to the camera's frame.
  seeing(pose, center) {
    const origin = plus(moved(pose, center), this.eye(), -1);
    const columns = [0, 1, 2].map((i) => pose.map((row) => row[i]));
    return this.axes().map((axis) => [...columns.map((column) => dot(axis, column)), dot(axis, origin)]);
  }

  // Motions are in lengths of the view's shorter side.
  orbit(right, down) {
    this.azimuth -= 3 * right;
    this.elevation = Math.min(Math.max(this.elevation + 3 * down, -Math.PI / 2), Math.PI / 2);
  }

  pan(right, down) {
    const [x, y] = this.axes();
    const scale = -this.distance / Camera.FOCAL_LENGTH;
    this.focus = plus(plus(this.focus, x, scale * right), y, scale * down);
  }

  zoom(factor) {
    this.distance = Math.min(Math.max(this.distance * factor, this.radius / 1000), this.radius * 100);
  }
}

