// Draws a sweep's design chart and heat map for whatever the selectors say. Text is only ever
// set as text.
(() => {
  const { axes, results, colours } = JSON.parse(document.getElementById("grid").textContent);
  const controls = document.querySelector("#explorer .controls");
  const [chart, map] = ["chart", "map"].map((id) => document.getElementById(id));
  const MOST_CURVES = 12, MOST_TICKS = 7, MOST_NAMED = 20, MOST_MARKERS = 40, LIMIT = "#d55e00";
  const TOP = 12, BOTTOM = 290, LETTER = 6.6, NARROWEST = 280, WIDEST = 480;
  const targets = new Map(); // of each drawing: the places that have a value, as [x, y, text]

  const places = (count) => [...Array(count).keys()];
  const evenly = (count, most) =>
    count <= most ? places(count) : places(most).map((i) => Math.round((i * (count - 1)) / (most - 1)));
  const named = ({ ticks, values }) =>
    places(ticks.length).filter((i) => i % Math.ceil(ticks.length / (values ? MOST_TICKS : MOST_NAMED)) === 0);
  const fittingWidth = () => Math.min(Math.max(chart.parentElement.clientWidth, NARROWEST), WIDEST);
  const longest = (texts) => LETTER * Math.max(...texts.map((text) => text.length));
  const written = (value, digits = 7) => value.toLocaleString("en", { maximumSignificantDigits: digits });
  const colour = (share) => `rgb(${colours[Math.round(share * (colours.length - 1))]})`;
  const scale = (from, to, start, end) => (value) =>
    start + (end - start) * (to > from ? (value - from) / (to - from) : 0.5);

  function figure(result, value, digits) {
    if (!result.fraction) return written(value, digits);
    const run = 1 / Math.abs(value);
    return run >= 1e6 ? "0" : `${value < 0 ? "-" : ""}1/${run < 10 ? written(run, 2) : written(Math.round(run))}`;
  }

  function selector(id, text, options, chosen) {
    const label = controls.appendChild(document.createElement("label"));
    const select = document.createElement("select");
    label.append(text, select);
    select.id = id;
    select.append(...options.map((option, index) => new Option(option, index)));
    select.selectedIndex = chosen;
    return select;
  }

  function add(parent, tag, attributes, text) {
    const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    if (text !== undefined) element.textContent = text;
    return element;
  }

  function write(svg, x, y, text, anchor = "middle", turn = 0) {
    const transform = `translate(${x} ${y}) rotate(${turn})`;
    add(svg, "text", { transform, "text-anchor": anchor, dy: "0.35em" }, text);
  }

  function roundTicks(values) {
    let low = values.reduce((a, b) => Math.min(a, b), Infinity);
    let high = values.reduce((a, b) => Math.max(a, b), -Infinity);
    if (!values.length) return [0, 1];
    if (high - low <= 1e-9 * Math.abs(high)) {
      const spare = 0.01 * Math.abs(high) || 1;
      [low, high] = [low - spare, high + spare];
    }
    const power = 10 ** Math.floor(Math.log10((high - low) / 6));
    const step = power * [1, 2, 5, 10].find((each) => each * power * 6.5 >= high - low);
    const first = Math.floor(low / step);
    return places(Math.ceil(high / step) - first + 1).map((i) => (first + i) * step + 0);
  }

  // Returns the depth that the names and the axis's label reach.
  function nameAlong(svg, axis, ticks, left, right) {
    const length = longest(ticks.map(([, text]) => text)), crowded = ticks.length * (length + 4) > right - left;
    for (const [x, text] of ticks) write(svg, x, BOTTOM + 12, text, crowded ? "end" : "middle", crowded ? -50 : 0);
    const depth = BOTTOM + 32 + (crowded ? 0.77 * length : 0);
    write(svg, (left + right) / 2, depth, axis.label);
    return depth + 12;
  }

  // The key is set as ordinary text under the drawing, so that it wraps and is never cut.
  function addToKey(svg, title, entries) {
    const key = svg.parentElement.querySelector(".key");
    for (const [text, paint] of [[`${title}:`], ...entries]) {
      const item = key.appendChild(document.createElement("li"));
      item.textContent = text;
      if (paint) item.style.setProperty("--paint", paint);
    }
    key.children[key.children.length - entries.length - 1].className = "title";
  }

  function explainLetters(svg, axis) {
    if (axis.marks.every((mark, i) => mark === axis.ticks[i])) return;
    addToKey(svg, axis.label, named(axis).map((i) => [`${axis.marks[i]}: ${axis.ticks[i]}`]));
  }

  function drawChart({ result, along, across, valueAt, told, width }) {
    const count = along.ticks.length, curves = across ? evenly(across.ticks.length, MOST_CURVES) : [0];
    const rows = curves.map((j) => places(count).map((i) => valueAt(i, j)));
    const ticks = roundTicks([...rows.flat().filter((value) => value !== null), ...result.limits]);
    const left = 30 + longest(ticks.map((tick) => figure(result, tick))), right = width - 10;
    const y = scale(ticks[0], ticks.at(-1), BOTTOM, TOP);
    const at = (along.values || places(count)).map((value) => (along.log ? Math.log(value) : value));
    const x = scale(at[0], at.at(-1), left + 18, right - 22);
    for (const tick of ticks) {
      add(chart, "path", { d: `M${left} ${y(tick)}H${right}`, stroke: "#e4e8ec" });
      write(chart, left - 6, y(tick), figure(result, tick), "end");
    }
    const marks = along.values && !along.log && count > MOST_TICKS
      ? roundTicks(at).filter((v) => v >= at[0] && v <= at.at(-1)).map((v) => [x(v), written(v, 12)])
      : named(along).map((i) => [x(at[i]), along.marks[i]]);
    for (const [place] of marks) add(chart, "path", { d: `M${place} ${TOP}V${BOTTOM}`, stroke: "#e4e8ec" });
    add(chart, "path", { d: `M${left} ${TOP}V${BOTTOM}H${right}`, stroke: "#7b8794", fill: "none" });
    chart.setAttribute("viewBox", `0 0 ${width} ${nameAlong(chart, along, marks, left, right)}`);
    write(chart, 9, (TOP + BOTTOM) / 2, result.label, "middle", -90);
    const joined = along.values && !["case", "sample"].includes(along.dimension);
    const paints = curves.map((_, k) => (across ? colour(0.15 + (0.85 * k) / Math.max(1, curves.length - 1)) : "#0072b2"));
    rows.forEach((row, k) => {
      let d = "";
      row.forEach((value, i) => {
        if (value === null) return;
        d += `${joined && i && row[i - 1] !== null ? "L" : "M"}${x(at[i])} ${y(value)}`;
        const point = { cx: x(at[i]), cy: y(value), r: count > MOST_MARKERS ? 1.5 : 3, fill: paints[k] };
        add(add(chart, "circle", point), "title", {}, told(i, curves[k]));
        targets.get(chart).push([point.cx, point.cy, told(i, curves[k])]);
      });
      add(chart, "path", { d, stroke: paints[k], "stroke-width": 1.6, fill: "none", "pointer-events": "none" });
    });
    for (const limit of result.limits) {
      add(chart, "path", { d: `M${left} ${y(limit)}H${right}`, stroke: LIMIT, "stroke-dasharray": "6 4" });
      write(chart, right, y(limit) - 7, "limit", "end");
    }
    explainLetters(chart, along);
    if (!across) return;
    addToKey(chart, across.label, curves.map((j, k) => [across.ticks[j], paints[k]]));
    if (curves.length < across.ticks.length) {
      const text = ` ${curves.length} of the ${written(across.ticks.length)} curves are drawn; the heat map has them all.`;
      chart.parentElement.querySelector("figcaption").append(text);
    }
  }

  function drawMap({ result, along, across, valueAt, told, width }) {
    const left = 30 + longest(named(across).map((j) => across.marks[j])), right = width - 10;
    const [columns, rows] = [along.ticks.length, across.ticks.length];
    const size = { width: (right - left) / columns, height: (BOTTOM - TOP) / rows };
    const middle = (i, j) => [left + (i + 0.5) * size.width, BOTTOM - (j + 0.5) * size.height];
    const cells = places(columns).flatMap((i) => places(rows).map((j) => [i, j, valueAt(i, j)]));
    const ticks = roundTicks(cells.map((cell) => cell[2]).filter((value) => value !== null));
    const share = scale(ticks[0], ticks.at(-1), 0, 1), crisp = { "shape-rendering": "crispEdges" };
    for (const [i, j, value] of cells) {
      const fill = value === null ? "#eef0f2" : colour(share(value)), text = told(i, j);
      const box = { x: left + i * size.width, y: BOTTOM - (j + 1) * size.height, ...size, fill, ...crisp };
      add(add(map, "rect", { ...box, class: "cell" }), "title", {}, text);
      targets.get(map).push([...middle(i, j), text]);
    }
    const depth = nameAlong(map, along, named(along).map((i) => [middle(i, 0)[0], along.marks[i]]), left, right);
    for (const j of named(across)) write(map, left - 6, middle(0, j)[1], across.marks[j], "end");
    write(map, 9, (TOP + BOTTOM) / 2, across.label, "middle", -90);
    const start = 30, bar = width - 2 * start, step = bar / colours.length;
    colours.forEach((rgb, i) => {
      add(map, "rect", { x: start + i * step, y: depth + 22, width: step + 0.5, height: 10, fill: `rgb(${rgb})`, ...crisp });
    });
    const texts = ticks.map((tick) => figure(result, tick)), every = Math.ceil((ticks.length * (longest(texts) + 4)) / bar);
    ticks.forEach((tick, k) => k % every || write(map, start + bar * share(tick), depth + 43, texts[k]));
    write(map, start, depth + 12, result.label, "start");
    map.setAttribute("viewBox", `0 0 ${width} ${depth + 52}`);
    explainLetters(map, along);
    explainLetters(map, across);
  }

  // A finger has no hover and little aim, so the nearest value is written under the drawing.
  function point(event) {
    const svg = event.currentTarget;
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distance = ([x, y]) => Math.hypot(x - at.x, y - at.y);
    if (!targets.get(svg).length) return;
    const [cx, cy, text] = targets.get(svg).reduce((a, b) => (distance(b) < distance(a) ? b : a));
    svg.querySelector(".pointed")?.remove();
    add(svg, "circle", { cx, cy, r: 7, class: "pointed" });
    svg.nextElementSibling.textContent = text;
  }

  const labels = axes.map((axis) => axis.label), combined = axes.findIndex((axis) => axis.dimension === "combination");
  const shown = selector("result", "Result", results.map((result) => result.title), 0);
  const first = selector("along", "Against", labels, 0);
  const second = selector("across", "A curve for each", [...labels, "(one curve)"], 1);
  const held = axes.map((axis, k) => {
    const label = axis.label[0].toUpperCase() + axis.label.slice(1);
    return selector(`at-${axis.dimension}`, label, axis.ticks, k === combined ? 0 : Math.floor((axis.ticks.length - 1) / 2));
  });
  let before = [0, 1];

  function draw(event) {
    if (first.selectedIndex === second.selectedIndex) {
      // Choosing the axis that the other selector has swaps the two.
      if (event?.target === first) second.selectedIndex = before[0];
      else if (before[1] < axes.length) first.selectedIndex = before[1];
      else if (axes.length > 1) first.selectedIndex = (first.selectedIndex + 1) % axes.length;
      else second.selectedIndex = before[1];
    }
    const [a, b] = (before = [first.selectedIndex, second.selectedIndex]);
    const result = results[shown.selectedIndex], fixed = places(axes.length).filter((k) => k !== a && k !== b);
    const chosen = held.map((select) => select.selectedIndex);
    const caseAt = (i, j) => chosen.map((place, k) => (k === a ? i : k === b ? j : place));
    const valueOf = (at) => result.values[at.reduce((sum, place, k) => sum + place * result.strides[k], 0)];
    const valueAt = (i, j) => valueOf(caseAt(i, j));

    // The first place on the axis of combinations is their worst, which is named case by case.
    function told(i, j) {
      const at = caseAt(i, j), value = valueOf(at);
      const where = [a, b].filter((k) => axes[k]).map((k) => `${axes[k].label} ${axes[k].ticks[at[k]]}`);
      if (value === null) return `no finite value at ${where.join(", ")}`;
      if (result.strides[combined] && at[combined] === 0) {
        const same = (_, place) => place && valueOf(at.map((own, k) => (k === combined ? place : own))) === value;
        where.push(`in ${axes[combined].ticks.find(same)}`);
      }
      return `${`${figure(result, value, result.unit === "%" ? 3 : 4)} ${result.unit}`.trim()} at ${where.join(", ")}`;
    }

    held.forEach((select, k) => (select.parentElement.style.display = fixed.includes(k) ? "" : "none"));
    const where = fixed.filter((k) => k !== combined).map((k) => `; ${axes[k].label}: ${axes[k].ticks[chosen[k]]}`);
    const varied = combined === a || combined === b;
    const combination = varied || !result.combination ? "" : `, in ${chosen[combined] ? axes[combined].ticks[chosen[combined]] : result.combination}`;
    for (const svg of [chart, map]) {
      targets.set(svg, []);
      for (const part of svg.parentElement.children) part.replaceChildren();
      svg.parentElement.querySelector("figcaption").textContent = `${result.title}${combination}${where.join("")}.`;
    }
    const view = { result, along: axes[a], across: axes[b], valueAt, told, width: fittingWidth() };
    drawChart(view);
    map.parentElement.hidden = !axes[b];
    if (axes[b]) drawMap(view);
  }

  for (const svg of [chart, map]) {
    svg.addEventListener("click", point);
    svg.addEventListener("pointermove", point);
  }
  // A phone also reports a resize when it scrolls or zooms, which must not clear a value.
  addEventListener("resize", () => {
    if (fittingWidth() !== chart.viewBox.baseVal.width) draw();
  });
  follow([shown, first, second, ...held], draw);
})();
