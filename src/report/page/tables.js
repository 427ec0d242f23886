const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, so a file's name is never read as markup.
function element(tag, children, className = "") {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

const tableRow = (tag, cells) => element("tr", cells.map((cell) => element(tag, [cell])));
const percent = (share) => `${Math.round(100 * share)}%`;
const judged = (text, trusted) => element("span", [text], trusted ? "good" : "bad");
const statusLabel = (status) => judged(status, status === "converged");

// Scans of one folder differ only in the last part of their paths.
function shortNames(names) {
  const tails = names.map((name) => name.split("/").at(-1));
  return new Set(tails).size === new Set(names).size ? tails : names;
}

function showResults(report, shown) {
  const columns = report.runs[0].figures;
  const rowOf = (placement, name) => {
    const row = tableRow("td", [name, ...columns.map((_, i) => placement.figures[i]?.value ?? "")]);
    row.classList.toggle("chosen", placement === shown && report.runs.length > 1);
    return row;
  };
  byId("results").replaceChildren(
    tableRow("th", ["method", ...columns.map(({ heading, unit }) => (unit ? `${heading}\n(${unit})` : heading))]),
    ...(report.initial.figures.length > 0 ? [rowOf(report.initial, "before")] : []),
    ...report.runs.map((run) => rowOf(run, run.trusted ? run.method : judged(`${run.method} (not trusted)`, false))),
  );
}

function showPose(pose, stage) {
  const rows = pose.map((row) => row.map((value, i) => value.toFixed(6).padStart(i < 3 ? 11 : 16)).join(""));
  Object.assign(byId("pose"), { hidden: false, textContent: [`T_target_source, ${stage}`, ...rows].join("\n") });
}

// `visit` gets the loop whose button is clicked.
function showLoops({ count, listed }, visit) {
  const rows = listed.map((loop) => {
    const button = element("button", [`${loop.target + 1} ← ${loop.source + 1}`]);
    button.addEventListener("click", () => visit(loop));
    const apart = (ends) => Math.hypot(...plus(...ends, -1)).toFixed(2);
    const fate = judged(loop.kept ? "kept" : "dropped", loop.kept);
    return tableRow("td", [button, fate, percent(loop.fit), percent(loop.inliers), apart(loop.before), apart(loop.after)]);
  });
  const headings = ["scans", "loop", "fit", "inliers", "apart before\n(m)", "after\n(m)"];
  byId("loops").replaceChildren(...(count > 0 ? [tableRow("th", headings), ...rows] : []));
  byId("loop-title").textContent = `Loops: ${count}${listed.length < count ? `, ${listed.length} of them listed` : ""}`;
  byId("loop-section").hidden = false;
}

// `visit` gets the doubt whose button is clicked.
function showDoubts({ count, listed }, visit) {
  const items = listed.map((doubt) => {
    const button = element("button", ["Show"]);
    button.addEventListener("click", () => visit(doubt));
    return element("li", [doubt.text, " ", button]);
  });
  byId("doubts").replaceChildren(...items);
  const some = listed.length < count ? `, ${listed.length} of them listed` : "";
  byId("doubt-title").textContent = `Doubtful places: ${count}${some}`;
  byId("doubt-section").hidden = count === 0;
}

function showVerdicts({ statuses, findings }) {
  const tally = Object.entries(statuses);
  byId("statuses").replaceChildren(
    ...tally.map(([status, { count, meaning }]) => element("li", [`${count} `, statusLabel(status), `: ${meaning}`])),
  );
  const rows = findings.map(({ scans, status, fit, inliers }) => {
    const cells = [shortNames(scans).join(" ← "), statusLabel(status), percent(fit), percent(inliers)];
    return Object.assign(tableRow("td", cells), { title: scans.join("\n") });
  });
  const subject = findings[0]?.scans.length === 1 ? "scan" : "target ← source";
  byId("findings").replaceChildren(tableRow("th", [subject, "status", "fit", "inliers"]), ...rows);
  byId("findings").hidden = findings.length === 0;
  const leftOut = tally.reduce((sum, [, { count }]) => sum + count, 0) - findings.length;
  byId("left-out").textContent =
    findings.length === 0 ? "No two scans overlap." : leftOut > 0 ? `${leftOut} more are not listed.` : "";
}

