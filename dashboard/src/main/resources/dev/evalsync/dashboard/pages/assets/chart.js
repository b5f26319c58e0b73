// Draws pass rate and skip rate over runs, from the points in a chart's data-trend attribute.
(() => {
  const colour = (name) => getComputedStyle(document.body).getPropertyValue(name).trim();
  const percent = (value) => `${+(value * 100).toFixed(1)}%`;
  let plot;

  const markCommits = (points) => (chart) => {
    const { ctx } = chart;
    const size = 5 * devicePixelRatio;
    ctx.fillStyle = colour("--accent");
    points.forEach((point, index) => {
      if (!point.commit) return;
      const x = chart.valToPos(index, "x", true);
      const y = chart.valToPos(point.pass, "y", true);
      ctx.beginPath();
      [[0, -1], [1, 0], [0, 1], [-1, 0]].forEach(([dx, dy]) => ctx.lineTo(x + dx * size * 1.3, y + dy * size * 1.3));
      ctx.fill();
    });
  };

  const draw = () => {
    const element = document.querySelector("[data-trend]");
    plot?.destroy();
    plot = undefined;
    if (!element) return;
    const points = JSON.parse(element.dataset.trend);
    const label = (point) => point.commit ?? new Date(point.at).toLocaleTimeString([], { timeStyle: "short" });
    const at = (describe) => (chart, value, series, index) => describe(points[index ?? points.length - 1]);
    const axis = { stroke: colour("--quiet"), ticks: { show: false }, font: `12px ${colour("--font")}` };
    const edge = { class: "unlisted", stroke: "transparent", points: { show: false } };
    plot = new uPlot({
      width: element.clientWidth,
      height: 220,
      padding: [12, 28, 0, 0],
      cursor: { y: false, drag: { x: false }, points: { show: false } },
      scales: { x: { time: false, range: [0, points.length - 1] }, y: { range: [0, 1] } },
      axes: [
        { ...axis, size: 36, gap: 12, space: 80, grid: { show: false }, incrs: [1, 2, 5, 10, 20, 50], values: (chart, ticks) => ticks.map((tick) => label(points[tick])) },
        { ...axis, grid: { stroke: colour("--line"), width: 1 }, splits: [0, 0.25, 0.5, 0.75, 1], values: (chart, ticks) => ticks.map(percent) },
      ],
      series: [
        { label: "Run", value: at(label) },
        { label: "Skipped", stroke: colour("--skipped"), width: 2, dash: [6, 4], points: { show: false }, value: at((p) => percent(p.skip)) },
        { label: "Pass rate", stroke: colour("--accent"), width: 2, points: { fill: colour("--accent") },
          value: at((p) => `${percent(p.pass)} (${percent(p.low)} to ${percent(p.high)}) on ${p.rows} rows`) },
        edge,
        edge,
      ],
      bands: [{ series: [3, 4], fill: colour("--band") }],
      hooks: { draw: [markCommits(points)] },
    }, [points.map((point, index) => index), ...["skip", "pass", "high", "low"].map((key) => points.map((point) => point[key]))], element);
    plot.setLegend({ idx: points.length - 1 });
  };

  document.addEventListener("refreshed", (event) => event.target.querySelector("[data-trend]") && draw());
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  addEventListener("resize", draw);
  draw();
})();
