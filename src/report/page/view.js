const pointAt = (points, i) => Array.from(points.offsets.subarray(3 * i, 3 * i + 3));
const countOf = (points) => points.offsets.length / 3;

// The middle of the clouds and a radius that holds most of them. Stray points sway neither.
function extentOf(clouds) {
  const sample = clouds.flatMap(({ points, pose }) => {
    const count = Math.min(countOf(points), Math.ceil(5000 / clouds.length));
    const spread = Array.from({ length: count }, (_, i) => Math.floor((i * countOf(points)) / count));
    return spread.map((i) => moved(pose, plus(points.center, pointAt(points, i))));
  });
  const quantile = (values, share) => Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? 0;
  const along = (axis) => sample.map((point) => point[axis]);
  const middle = [0, 1, 2].map((axis) => (quantile(along(axis), 0.1) + quantile(along(axis), 0.9)) / 2);
  const distances = sample.map((point) => Math.hypot(...plus(point, middle, -1)));
  return { middle, radius: quantile(distances, 0.9) || 1 };
}

// The 3D view of `clouds` ({points, pose, color}) and `paths` ({points, color, width}).
class View {
  constructor(canvas) {
    Object.assign(this, { canvas, clouds: [], paths: [], pending: false });
    new ResizeObserver(() => this.refresh()).observe(canvas);
    this.listen();
  }

  show(clouds, paths) {
    Object.assign(this, { clouds, paths });
    this.refresh();
  }

  frame(clouds, azimuth, elevation) {
    const { middle, radius } = extentOf(clouds);
    this.camera = new Camera(middle, radius, azimuth, elevation);
    this.refresh();
  }

  visit(place) {
    Object.assign(this.camera, { focus: place, distance: 0.6 * this.camera.radius });
    this.refresh();
  }

  listen() {
    const on = (type, act) => this.canvas.addEventListener(type, (event) => act(event) !== false && this.refresh());
    on("pointerdown", (event) => this.canvas.setPointerCapture(event.pointerId));
    on("pointermove", (event) => event.buttons !== 0 && this.drag(event));
    on("contextmenu", (event) => event.preventDefault());
    on("dblclick", (event) => this.centerOn(event));
    on("keydown", (event) => this.press(event));
    const zoom = (event) => {
      event.preventDefault();
      this.camera.zoom(Math.exp(event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.0015 : 0.05)));
      this.refresh();
    };
    this.canvas.addEventListener("wheel", zoom, { passive: false });
  }

  drag(event) {
    const side = Math.min(this.canvas.clientWidth, this.canvas.clientHeight);
    const motion = [event.movementX / side, event.movementY / side];
    if (event.shiftKey || event.buttons !== 1) this.camera.pan(...motion);
    else this.camera.orbit(...motion);
  }

  press(event) {
    const step = 0.03;
    const arrows = { ArrowLeft: [-step, 0], ArrowRight: [step, 0], ArrowUp: [0, -step], ArrowDown: [0, step] };
    const arrow = arrows[event.key];
    const factor = { "+": 0.8, "=": 0.8, "-": 1.25 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || factor)) return;
    event.preventDefault();
    if (factor) this.camera.zoom(factor);
    else if (event.shiftKey) this.camera.pan(...arrow);
    else this.camera.orbit(...arrow);
  }

  centerOn(event) {
    const density = this.canvas.width / this.canvas.clientWidth;
    const point = this.raster.pointNear(density * event.offsetX, density * event.offsetY, density * 30);
    if (!point) return;
    this.camera.focus = this.camera.axes().reduce((sum, axis, i) => plus(sum, axis, point[i]), this.camera.eye());
    this.camera.distance = 0.6 * point[2];
  }

  refresh() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.draw();
    });
  }

  draw() {
    const density = Math.min(devicePixelRatio, 2);
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((n) => Math.ceil(density * n) || 1);
    if (this.raster?.width !== width || this.raster.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.raster = new Raster(width, height);
    }
    const { raster, camera } = this;
    const total = this.clouds.reduce((sum, cloud) => sum + countOf(cloud.points), 0);
    const spacing = (5 * raster.side * camera.radius) / camera.distance / Math.sqrt(total);
    const size = Math.round(Math.min(Math.max(spacing, density), 3 * density)) || 1;
    raster.clear();
    for (const { points, pose, color } of this.clouds) {
      raster.draw(points.offsets, camera.seeing(pose, points.center), color, size);
    }
    raster.shade(size);
    const context = this.canvas.getContext("2d");
    context.putImageData(raster.image, 0, 0);
    for (const path of this.paths) this.drawPath(context, path, density);
  }

  drawPath(context, { points, color, width }, density) {
    const pose = this.camera.seeing(IDENTITY, points.center);
    const [line, stops] = [new Path2D(), new Path2D()];
    let joined = false;
    for (let i = 0; i < countOf(points); i++) {
      const point = moved(pose, pointAt(points, i));
      const [x, y] = this.raster.project(point);
      if (point[2] > 0) {
        line[joined ? "lineTo" : "moveTo"](x, y);
        stops.moveTo(x, y);
        if (i === 0 || countOf(points) <= 30) stops.arc(x, y, (width / 2 + 2.5) * density, 0, 2 * Math.PI);
      }
      joined = point[2] > 0;
    }
    Object.assign(context, { lineJoin: "round", strokeStyle: color, fillStyle: color, lineWidth: width * density });
    Object.assign(context, { shadowColor: "black", shadowBlur: 3 * density });
    context.stroke(line);
    context.fill(stops);
  }
}

