// Draws a sweep's design chart and heat map for whatever the selectors say. Text is only ever
// set as text.
(() => {
  const { axes, results, colours } = JSON.parse(document.getElementById("grid").textContent);
  const controls = document.querySelector("#explorer .controls");
  const [chart, map] = ["chart", "map"].map((id) => document.getElementById(id));
  const MOST_CURVES = 8, MOST_TICKS = 7, MOST_MARKERS = 40, LIMIT = "#d55e00";
  const TOP = 12, BOTTOM = 290, LEFT = 78;

  const places = (count) => [...Array(count).keys()];
  const evenly = (count, most) =>
    count <= most ? places(count) : places(most).map((i) => Math.round((i * (count - 1)) / (most - 1)));
  const everyFew = (count) => places(count).filter((i) => i % Math.ceil(count / MOST_TICKS) === 0);
  const written = (value) => value.toLocaleString("en", { maximumSignificantDigits: 5 });
  const colour = (share) => `rgb(${colours[Math.round(share * (colours.length - 1))]})`;
  const scale = (from, to, start, end) => (value) =>
    start + (end - start) * (to > from ? (value - from) / (to - from) : 0.5);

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

  function nameAlong(svg, axis, ticks, middle) {
    const crowded = ticks.length * Math.max(...ticks.map(([, text]) => text.length)) > 48;
    for (const [x, text] of ticks) {
      write(svg, x, BOTTOM + 12, text.slice(0, 14), crowded ? "end" : "middle", crowded ? -20 : 0);
    }
    write(svg, middle, BOTTOM + 40, axis.label);
  }

  function drawChart(result, along, across, valueAt) {
    const right = 468, count = along.ticks.length;
    const curves = across ? evenly(across.ticks.length, MOST_CURVES) : [0];
    const rows = curves.map((j) => places(count).map((i) => valueAt(i, j)));
    const ticks = roundTicks([...rows.flat().filter((value) => value !== null), ...result.limits]);
    const y = scale(ticks[0], ticks.at(-1), BOTTOM, TOP);
    const at = (along.values || places(count)).map((value) => (along.log ? Math.log(value) : value));
    const x = scale(at[0], at.at(-1), LEFT + 12, right - 16);
    for (const tick of ticks) {
      add(chart, "path", { d: `M${LEFT} ${y(tick)}H${right}`, stroke: "#e4e8ec" });
      write(chart, LEFT - 6, y(tick), written(tick), "end");
    }
    const marks = along.values && !along.log && count > MOST_TICKS
      ? roundTicks(at).filter((v) => v >= at[0] && v <= at.at(-1)).map((v) => [x(v), written(v)])
      : everyFew(count).map((i) => [x(at[i]), along.ticks[i]]);
    for (const [place] of marks) add(chart, "path", { d: `M${place} ${TOP}V${BOTTOM}`, stroke: "#e4e8ec" });
    add(chart, "path", { d: `M${LEFT} ${TOP}V${BOTTOM}H${right}`, stroke: "#7b8794", fill: "none" });
    nameAlong(chart, along, marks, (LEFT + right) / 2);
    write(chart, 10, (TOP + BOTTOM) / 2, result.label, "middle", -90);
    const joined = along.values && !["case", "sample"].includes(along.dimension);
    rows.forEach((row, index) => {
      const paint = across ? colour(0.15 + (0.85 * index) / Math.max(1, rows.length - 1)) : "#0072b2";
      const family = across ? `, ${across.label} ${across.ticks[curves[index]]}` : "";
      let d = "";
      row.forEach((value, i) => {
        if (value === null) return;
        d += `${joined && i && row[i - 1] !== null ? "L" : "M"}${x(at[i])} ${y(value)}`;
        const r = count > MOST_MARKERS ? 1.5 : 3;
        const point = add(chart, "circle", { cx: x(at[i]), cy: y(value), r, fill: paint });
        add(point, "title", {}, `${written(value)} at ${along.label} ${along.ticks[i]}${family}`);
      });
      add(chart, "path", { d, stroke: paint, "stroke-width": 1.6, fill: "none", "pointer-events": "none" });
      if (!across) return;
      const left = LEFT + (index % 4) * 100, top = BOTTOM + 82 + 17 * Math.floor(index / 4);
      add(chart, "path", { d: `M${left} ${top}h16`, stroke: paint, "stroke-width": 3 });
      write(chart, left + 21, top, across.ticks[curves[index]].slice(0, 13), "start");
    });
    if (across) write(chart, LEFT, BOTTOM + 64, across.label, "start");
    for (const limit of result.limits) {
      add(chart, "path", { d: `M${LEFT} ${y(limit)}H${right}`, stroke: LIMIT, "stroke-dasharray": "6 4" });
      write(chart, right, y(limit) - 8, "limit", "end");
    }
  }

  function drawMap(result, along, across, valueAt) {
    const right = 468, [columns, rows] = [along.ticks.length, across.ticks.length];
    const [width, height] = [(right - LEFT) / columns, (BOTTOM - TOP) / rows];
    const cells = places(columns).flatMap((i) => places(rows).map((j) => [i, j, valueAt(i, j)]));
    const ticks = roundTicks(cells.map((cell) => cell[2]).filter((value) => value !== null));
    const share = scale(ticks[0], ticks.at(-1), 0, 1), crisp = { "shape-rendering": "crispEdges" };
    for (const [i, j, value] of cells) {
      const fill = value === null ? "#eef0f2" : colour(share(value));
      const box = { x: LEFT + i * width, y: BOTTOM - (j + 1) * height, width, height, fill, ...crisp };
      const where = `${along.label} ${along.ticks[i]}, ${across.label} ${across.ticks[j]}`;
      const text = `${value === null ? "no finite value" : written(value)} at ${where}`;
      add(add(map, "rect", { ...box, class: "cell" }), "title", {}, text);
    }
    const marks = everyFew(columns).map((i) => [LEFT + (i + 0.5) * width, along.ticks[i]]);
    nameAlong(map, along, marks, (LEFT + right) / 2);
    for (const j of everyFew(rows)) {
      write(map, LEFT - 6, BOTTOM - (j + 0.5) * height, across.ticks[j].slice(0, 10), "end");
    }
    write(map, 8, (TOP + BOTTOM) / 2, across.label, "middle", -90);
    const bar = right - LEFT - 20, step = bar / colours.length;
    colours.forEach((rgb, i) => {
      add(map, "rect", { x: LEFT + i * step, y: BOTTOM + 74, width: step + 0.5, height: 10, fill: `rgb(${rgb})`, ...crisp });
    });
    for (const tick of ticks) write(map, LEFT + bar * share(tick), BOTTOM + 95, written(tick));
    write(map, LEFT, BOTTOM + 64, result.label, "start");
  }

  const labels = axes.map((axis) => axis.label);
  const shown = selector("result", "Result", results.map((result) => result.title), 0);
  const first = selector("along", "Against", labels, 0);
  const second = selector("across", "A curve for each", [...labels, "(one curve)"], 1);
  const held = axes.map((axis) => {
    const middle = axis.dimension === "combination" ? 0 : Math.floor((axis.ticks.length - 1) / 2);
    return selector(`at-${axis.dimension}`, axis.label, axis.ticks, middle);
  });
  let before = [0, 1];

  function draw(event) {
    if (first.selectedIndex === second.selectedIndex) {
      // Choosing the axis that the other selector has swaps the two.
      if (event.target === first) second.selectedIndex = before[0];
      else if (before[1] < axes.length) first.selectedIndex = before[1];
      else if (axes.length > 1) first.selectedIndex = (first.selectedIndex + 1) % axes.length;
      else second.selectedIndex = before[1];
    }
    const [a, b] = (before = [first.selectedIndex, second.selectedIndex]);
    const result = results[shown.selectedIndex], fixed = places(axes.length).filter((k) => k !== a && k !== b);
    const offset = fixed.reduce((sum, k) => sum + result.strides[k] * held[k].selectedIndex, 0);
    const valueAt = (i, j) => result.values[offset + i * result.strides[a] + (axes[b] ? j * result.strides[b] : 0)];
    held.forEach((select, k) => (select.parentElement.style.display = fixed.includes(k) ? "" : "none"));
    const where = fixed.map((k) => `; ${axes[k].label}: ${axes[k].ticks[held[k].selectedIndex]}`).join("");
    for (const svg of [chart, map]) {
      svg.replaceChildren();
      svg.nextElementSibling.textContent = `${result.title}${where}.`;
    }
    drawChart(result, axes[a], axes[b], valueAt);
    map.parentElement.hidden = !axes[b];
    if (axes[b]) drawMap(result, axes[a], axes[b], valueAt);
  }

  controls.addEventListener("change", draw);
  draw();
})();
