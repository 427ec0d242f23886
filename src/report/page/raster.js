// Draws points without WebGL, which remote desktops and locked-down browsers often lack.
class Raster {
  static BACKGROUND = [12, 15, 20];

  constructor(width, height) {
    Object.assign(this, { width, height, side: Math.min(width, height) });
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.depths = new Float32Array(width * height);
  }

  static pixelOf(color) {
    return new Uint32Array(Uint8ClampedArray.of(...color, 255).buffer)[0];
  }

  clear() {
    this.pixels.fill(Raster.pixelOf(Raster.BACKGROUND));
    this.depths.fill(Infinity);
  }

  // Column and row of a point in the camera's frame.
  project([x, y, z]) {
    const scale = (Camera.FOCAL_LENGTH * this.side) / z;
    return [this.width / 2 + scale * x, this.height / 2 + scale * y];
  }

  // Each point is a square of `size` pixels.
  draw(offsets, pose, color, size) {
    const { width, height, pixels, depths } = this;
    const [[xx, xy, xz, x0], [yx, yy, yz, y0], [zx, zy, zz, z0]] = pose;
    const focal = Camera.FOCAL_LENGTH * this.side;
    const pixel = Raster.pixelOf(color);
    for (let i = 0; i < offsets.length; i += 3) {
      const a = offsets[i], b = offsets[i + 1], c = offsets[i + 2];
      const depth = zx * a + zy * b + zz * c + z0;
      const column = width / 2 + (focal / depth) * (xx * a + xy * b + xz * c + x0);
      const row = height / 2 + (focal / depth) * (yx * a + yy * b + yz * c + y0);
      if (!(depth > 0 && column >= 0 && row >= 0 && column < width - size && row < height - size)) continue;
      const corner = (row | 0) * width + (column | 0);
      for (let start = corner; start < corner + size * width; start += width) {
        for (let at = start; at < start + size; at++) {
          if (depth >= depths[at]) continue;
          depths[at] = depth;
          pixels[at] = pixel;
        }
      }
    }
  }

  // Darkens what lies just behind something nearer, which makes shapes readable without normals.
  shade(reach) {
    const { width, depths } = this;
    const bytes = this.image.data;
    for (let at = reach * width; at < depths.length - reach * width; at++) {
      const depth = depths[at];
      if (depth === Infinity) continue;
      const across = Math.min(depths[at - reach], depths[at + reach], depth);
      const nearest = Math.min(across, depths[at - reach * width], depths[at + reach * width]);
      const light = Math.max(0.4, 1 - (14 * (depth - nearest)) / depth);
      for (let i = 4 * at; i < 4 * at + 3; i++) bytes[i] *= light;
    }
  }

  // The point drawn nearest to a pixel, in the camera's frame, or null.
  pointNear(column, row, reach) {
    let best = null;
    let bestGap = reach;
    this.depths.forEach((depth, at) => {
      if (depth === Infinity) return;
      const [x, y] = [at % this.width, Math.floor(at / this.width)];
      const gap = Math.hypot(x - column, y - row);
      if (gap >= bestGap) return;
      const scale = depth / (Camera.FOCAL_LENGTH * this.side);
      best = [scale * (x - this.width / 2), scale * (y - this.height / 2), depth];
      bestGap = gap;
    });
    return best;
  }
}

