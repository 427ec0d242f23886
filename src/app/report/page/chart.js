const CHART = { left: 52, right: 472, top: 24, bottom: 136 };
const CHART_COLORS = ["#6cb2ff", "#ffab5e", "#63d297", "#e58fe0", "#e8d85c", "#66d9e8"];

// Round numbers from `low` or just below it to `high` or just above.
function roundTicks(low, high, finest = 0) {
  const rough = Math.max((high - low) / 4, finest) || Math.abs(high) || 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough * (1 - 1e-9));
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(Math.ceil(high / step) - first, 1) + 1 }, (_, i) => (first + i) * step);
}

function tickLabel(value) {
  const size = Math.abs(value);
  return size >= 1e6 || (size > 0 && size < 1e-3) ? value.toExponential(1) : String(Number(value.toPrecision(6)));
}

// `series` is a list of {name, lines}, and a line is a list of [x, y]. A wide range of y gets a logarithmic axis.
function drawChart(svg, series, xTitle) {
  const add = (tag, attributes, text = "") => {
    const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    shape.textContent = text;
  };
  svg.replaceChildren();
  const points = series.flatMap(({ lines }) => lines.flat());
  if (points.length === 0) return;
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [low, high] = [Math.min(...ys), Math.max(...ys)];
  const logarithmic = xTitle === "iteration" && low > 0 && high > 30 * low;
  const height = logarithmic ? Math.log10 : (y) => y;
  const xTicks = roundTicks(0, Math.max(...xs), 1);
  const yTicks = logarithmic ? roundTicks(height(low), height(high), 1) : roundTicks(Math.min(low, 0), high);
  const scale = (ticks, from, to) => (value) => from + ((to - from) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const [toX, toY] = [scale(xTicks, CHART.left, CHART.right - 12), scale(yTicks, CHART.bottom, CHART.top)];

  for (const tick of yTicks) {
    add("line", { x1: CHART.left, x2: CHART.right, y1: toY(tick), y2: toY(tick) });
    const label = tickLabel(logarithmic ? 10 ** tick : tick);
    add("text", { x: CHART.left - 6, y: toY(tick) + 4, "text-anchor": "end" }, label);
  }
  for (const tick of xTicks) add("text", { x: toX(tick), y: CHART.bottom + 15, "text-anchor": "middle" }, tick);
  add("text", { x: (CHART.left + CHART.right) / 2, y: CHART.bottom + 30, "text-anchor": "middle" }, xTitle);

  const keyWidth = Math.min(70, (CHART.right - CHART.left) / series.length);
  series.forEach(({ name, lines }, i) => {
    const color = CHART_COLORS[i % CHART_COLORS.length];
    add("text", { x: CHART.left + i * keyWidth, y: 12, style: `fill: ${color}` }, name);
    for (const line of lines) {
      const corners = line.map(([x, y]) => [toX(x), toY(height(y))]);
      add("polyline", { points: corners.join(" "), stroke: color });
      if (points.length <= 100 || line.length === 1) {
        for (const [cx, cy] of corners) add("circle", { cx, cy, r: 2.5, fill: color });
      }
    }
  });
}

// Each level has points and a cost of its own, so no line joins two of them.
function costSeries(costs) {
  const byLevel = new Map();
  costs.forEach(([iteration, cost, level], i) => {
    if (!byLevel.has(level)) byLevel.set(level, { name: `level ${level}`, lines: [] });
    const { lines } = byLevel.get(level);
    if (costs[i - 1]?.[2] !== level) lines.push([]);
    lines.at(-1).push([iteration, cost]);
  });
  return [...byLevel.values()];
}

function fitSeries(fits) {
  return ["fit", "inliers"].map((name, i) => ({ name, lines: [fits.map(([scan, ...shares]) => [scan, shares[i]])] }));
}

