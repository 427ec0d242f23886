const CHART = { left: 52, right: 472, top: 24, bottom: 136 };
const CHART_COLORS = ["#6cb2ff", "#ffab5e", "#63d297", "#e58fe0", "#e8d85c", "#66d9e8"];

// Round numbers from `low` or just below it to `high` or just above.
function roundTicks(low, high, finest) {
  const rough = Math.max((high - low) / 4, finest);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * (1 - 1e-9));
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(Math.ceil(high / step) - first, 1) + 1 }, (_, i) => (first + i) * step);
}

// `series` is a list of {name, lines}, and a line is a list of [x, percentage, tooltip].
function drawChart(svg, series, xTitle) {
  const add = (tag, attributes, text = "", parent = svg) => {
    const shape = parent.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
    return shape;
  };
  svg.replaceChildren();
  const points = series.flatMap(({ lines }) => lines.flat());
  if (points.length === 0) return;
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const xTicks = roundTicks(0, Math.max(...xs), 1);
  const yTicks = roundTicks(Math.min(...ys, 99), Math.max(...ys, 100), 1);
  const scale = (ticks, from, to) => (value) => from + ((to - from) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const [toX, toY] = [scale(xTicks, CHART.left, CHART.right - 12), scale(yTicks, CHART.bottom, CHART.top)];

  for (const tick of yTicks) {
    add("line", { x1: CHART.left, x2: CHART.right, y1: toY(tick), y2: toY(tick) });
    add("text", { x: CHART.left - 6, y: toY(tick) + 4, "text-anchor": "end" }, `${tick}%`);
  }
  for (const tick of xTicks) add("text", { x: toX(tick), y: CHART.bottom + 15, "text-anchor": "middle" }, tick);
  add("text", { x: (CHART.left + CHART.right) / 2, y: CHART.bottom + 30, "text-anchor": "middle" }, xTitle);

  const keyWidth = Math.min(70, (CHART.right - CHART.left) / series.length);
  series.forEach(({ name, lines }, i) => {
    const color = CHART_COLORS[i % CHART_COLORS.length];
    add("text", { x: CHART.left + i * keyWidth, y: 12, style: `fill: ${color}` }, name);
    for (const line of lines) {
      const corners = line.map(([x, y]) => [toX(x), toY(y)]);
      add("polyline", { points: corners.join(" "), stroke: color });
      if (points.length > 100 && line.length > 1) continue;
      corners.forEach(([cx, cy], j) => add("title", {}, line[j][2], add("circle", { cx, cy, r: 3, fill: color })));
    }
  });
}

// Each level has points and a scale of its own, so its costs are shares of its first, and no line joins two levels.
function costSeries(costs) {
  const byLevel = new Map();
  let first;
  costs.forEach(([iteration, cost, level], i) => {
    if (!byLevel.has(level)) byLevel.set(level, { name: `level ${level}`, lines: [] });
    const { lines } = byLevel.get(level);
    if (costs[i - 1]?.[2] !== level) {
      lines.push([]);
      first = cost;
    }
    lines.at(-1).push([iteration, first > 0 ? (100 * cost) / first : 100, `cost ${cost}`]);
  });
  return [...byLevel.values()];
}

function fitSeries(fits) {
  const line = (i) => fits.map(([scan, ...shares]) => [scan, 100 * shares[i], `scan ${scan}`]);
  return ["fit", "inliers"].map((name, i) => ({ name, lines: [line(i)] }));
}

