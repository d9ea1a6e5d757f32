// Draws each chart from the JSON inside it, and brings out the deputy that the reader chooses.
const views = [...document.querySelectorAll(".chart")];
const isTouched = matchMedia("(hover: none)").matches;

for (const view of views) {
  const chart = JSON.parse(view.firstElementChild.textContent);
  const { layout } = chart;
  view.replaceChildren();
  // A finger on a flat chart should scroll the page.
  if (isTouched && !layout.scene) layout.dragmode = false;
  if (layout.scene && view.clientWidth < layout.height) {
    // The camera fits the scene to the height, so a narrow view would lose its sides.
    for (const side of "xyz") layout.scene.camera.eye[side] *= 1.35;
    layout.font.size = 9;
    layout.height = view.clientWidth + 100;
    view.style.height = `${layout.height}px`;
  }
  const config = { displaylogo: false, responsive: true, showSendToCloud: false };
  // With nothing to hover, the toolbar would cover the legend for good.
  if (isTouched) config.displayModeBar = false;
  Plotly.newPlot(view, { ...chart, config });
}

function choose(deputy) {
  for (const view of views) {
    const owned = [...view.data.keys()].filter((at) => view.data[at].meta);
    if (!owned.length) continue;
    const metas = owned.map((at) => view.data[at].meta);
    const isBright = (meta) => deputy === "" || String(meta.deputy) === deputy;
    const style = metas[0].colours
      ? {
          visible: metas.map((meta) => deputy in meta.colours),
          "line.color": metas.map((meta) => meta.colours[deputy]),
        }
      : { opacity: metas.map((meta) => (isBright(meta) ? 1 : 0.12)) };
    Plotly.restyle(view, style, owned);
  }
}

document.getElementById("deputy")?.addEventListener("change", (event) => choose(event.target.value));
