const PALETTE = [
  [86, 170, 255], [255, 160, 64], [96, 214, 140], [240, 110, 170], [236, 220, 90], [170, 140, 255],
  [90, 220, 225], [245, 105, 95], [180, 220, 90], [205, 170, 135],
];
const MAP_COLOR = [115, 122, 135];
const PATH_STYLE = { color: "white", width: 2 };
const REFERENCE_STYLE = { color: "#ff3355", width: 6 };
const BEFORE_STYLE = { color: "#ffb02e", width: 2 };
const LOOP_COLORS = { kept: "#2bff88", dropped: "#ff4df0" };
const DOUBT_STYLE = { color: "#ff2020", width: 9 };
const VIEWPOINTS = { Oblique: [0.75, 0.65], Top: [Math.PI / 2, Math.PI / 2], Side: [Math.PI / 2, 0] };

function unpack(key, value) {
  if (key !== "offsets") return value;
  const text = atob(value);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

// A few scans get colours that are easy to tell apart. Many get a ramp from blue to red, which shows their order.
function scanColors(count) {
  if (count <= PALETTE.length) return PALETTE.slice(0, count);
  return Array.from({ length: count }, (_, i) => {
    const hue = (2 / 3) * (1 - i / (count - 1));
    return [0, 1 / 3, 2 / 3].map((peak) => Math.round(165 + 90 * Math.cos(2 * Math.PI * (hue - peak))));
  });
}

function showLegend(report, colors) {
  const key = (text, background, shape) => {
    const swatch = element("i", [], shape);
    swatch.style.background = background;
    return element("span", [swatch, text]);
  };
  const css = colors.map((color) => `rgb(${color})`);
  const drawn = report.scans.length < report.scanCount ? `, ${report.scans.length} of them drawn` : "";
  const keys = colors.length <= PALETTE.length && !drawn
    ? shortNames(report.scans.map((scan) => scan.name)).map((name, i) => key(name, css[i]))
    : [key(`scans 1 to ${report.scanCount}${drawn}`, `linear-gradient(to right, ${css})`, "ramp")];
  if (report.map) keys.push(key("map", `rgb(${MAP_COLOR})`));
  if (report.runs[0].path) keys.push(key("trajectory", PATH_STYLE.color, "line"));
  if (report.reference) keys.push(key("reference", REFERENCE_STYLE.color, "line"));
  if (report.loops) {
    keys.push(key("before loops", BEFORE_STYLE.color, "line"));
    keys.push(...Object.entries(LOOP_COLORS).map(([fate, color]) => key(`${fate} loop`, color, "line")));
  }
  if (report.doubts.count > 0) keys.push(key("doubtful place", DOUBT_STYLE.color, "line"));
  byId("legend").replaceChildren(...keys);
}

// A loop or a doubt as a path from one of its scans to the other.
function pathBetween(ends, after, style) {
  const [center, other] = after ? ends.after : ends.before;
  return { points: { center, offsets: Float32Array.of(0, 0, 0, ...plus(other, center, -1)) }, ...style };
}

// A row of buttons. `choose` gets the index of the one that is clicked, which stays down unless `pressed` is null.
function fillSwitch(id, labels, pressed, choose) {
  const press = (index) => buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
  const buttons = labels.map((label, i) => {
    const button = element("button", [label]);
    button.addEventListener("click", () => {
      if (pressed !== null) press(i);
      choose(i);
    });
    return button;
  });
  press(pressed);
  byId(id).replaceChildren(...buttons);
  byId(id).hidden = labels.length < 2;
}

function start(report) {
  const view = new View(byId("view"));
  const colors = scanColors(report.scans.length);
  const pathBox = byId("show-path").control;
  const state = { run: report.runs.find((run) => run.trusted) ?? report.runs[0], after: true };
  const scansAt = ({ poses }) => report.scans.map(({ points }, i) => ({ points, pose: poses[i], color: colors[i] }));
  const lookFrom = (i) => view.frame(scansAt(state.run), ...Object.values(VIEWPOINTS)[i]);

  function update(change) {
    const { run, after } = Object.assign(state, change);
    const shown = after ? run : report.initial;
    const map = report.map ? [{ points: report.map, pose: IDENTITY, color: MAP_COLOR }] : [];
    const paths = [{ points: report.reference, ...REFERENCE_STYLE }];
    if (report.loops) {
      paths.push({ points: report.initial.path, ...BEFORE_STYLE }, { points: after && run.path, ...PATH_STYLE });
      const styleOf = (loop) => ({ color: LOOP_COLORS[loop.kept ? "kept" : "dropped"], width: 2 });
      paths.push(...report.loops.listed.map((loop) => pathBetween(loop, after, styleOf(loop))));
    } else {
      paths.push({ points: shown.path, ...PATH_STYLE });
    }
    paths.push(...report.doubts.listed.map((doubt) => pathBetween(doubt, after, DOUBT_STYLE)));
    view.show([...scansAt(shown), ...map], paths.filter((path) => path.points && pathBox.checked));

    const verdict = run.trusted ? "trusted" : "not to be trusted";
    byId("trust").textContent = report.runs.length > 1 ? `${run.method}: ${verdict}` : verdict;
    byId("trust").className = run.trusted ? "good" : "bad";
    showResults(report, shown);
    if (!run.path) showPose(shown.poses.at(-1), after ? "after" : "before");
    byId("chart-title").textContent = run.costs
      ? `Cost of ${run.method} by iteration, from the start of each level`
      : "Fit by scan";
    drawChart(byId("chart"), run.costs ? costSeries(run.costs) : fitSeries(run.fits), run.costs ? "iteration" : "scan");
    showVerdicts(run);
  }

  document.title = document.querySelector("h1").textContent = `scanfactor ${report.command}`;
  byId("inputs").textContent = report.inputs.join(" · ");
  byId("show-path").hidden = !state.run.path;
  pathBox.addEventListener("change", () => update({}));
  const methods = report.runs.map((run) => run.method);
  fillSwitch("stage", ["Before", "After"], 1, (i) => update({ after: i === 1 }));
  fillSwitch("methods", methods, report.runs.indexOf(state.run), (i) => update({ run: report.runs[i] }));
  fillSwitch("viewpoints", Object.keys(VIEWPOINTS), null, lookFrom);
  showLegend(report, colors);
  const visit = (ends) => view.visit(state.after ? ends.after[0] : ends.before[0]);
  if (report.loops) showLoops(report.loops, visit);
  showDoubts(report.doubts, visit);
  lookFrom(report.loops ? 1 : 0);
  update({});
}

start(JSON.parse(byId("data").textContent, unpack));
