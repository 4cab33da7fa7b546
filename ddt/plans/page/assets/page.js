// The map on the screen with its controls, the maps of a print, and the start of the page.

const PRINTED_WIDTH = 678; // inside the border of the width in page.css
const PRINTED_HEIGHTS = [240, 420]; // the least and the most, so that two maps fit on a sheet

const travelled = [plan.source.point, plan.target.point, ...plan.movements.flatMap((movement) => movement.points)];
const everything = [...travelled, ...plan.map.points, ...Object.values(plan.map.bends).flat(), ...plan.map.zones.flat(2)];
const opening = boxOf(plan.carries.length && plan.map.names.length > FEW_VERTICES ? travelled : everything);
const view = new View(boxOf(everything), plan.map.isLine);
const screenMap = new LayeredMap(byId("map"), view, plan);

/** Show these points on the map, and the map in the window. */
function bringIntoView(points) {
  view.reveal(boxOf(points));
  screenMap.draw();
  byId("map").scrollIntoView({ block: "nearest" });
}

function fitToWindow() {
  const { clientWidth, clientHeight } = byId("map");
  const isResized = view.width !== clientWidth || view.height !== clientHeight;
  if (!clientWidth || !isResized) return; // a print hides this map, which must not change what it shows
  view.resize(clientWidth, clientHeight);
  screenMap.draw();
}

function setUpMap() {
  const buttons = {
    "zoom-in": () => view.zoom(2),
    "zoom-out": () => view.zoom(0.5),
    "show-route": () => view.fit(boxOf(travelled)),
    "show-all": () => view.fit(view.whole),
  };
  for (const [id, change] of Object.entries(buttons)) {
    byId(id).addEventListener("click", () => {
      change();
      screenMap.follow();
    });
  }
  followGestures(byId("map"), view, () => screenMap.follow());
  view.fitted = opening;
  fitToWindow();
  new ResizeObserver(fitToWindow).observe(byId("map"));
}

function drawPrinted(frame, printedView) {
  const map = new LayeredMap(frame, Object.assign(printedView, { isForPrint: true }), plan);
  frame.style.height = `${printedView.height + 2}px`; // with its border
  map.areas = screenMap.areas;
  map.draw();
}

/** A print always has the whole plan. If the map on the screen was moved, that part follows as a second map. */
function preparePrint() {
  const [left, bottom, right, top] = opening;
  const [least, most] = PRINTED_HEIGHTS;
  const needed = ((PRINTED_WIDTH - 2 * MARGIN) * (top - bottom)) / (right - left || 1) + 2 * MARGIN;
  const height = plan.map.isLine ? most : Math.round(Math.min(Math.max(needed, least), most));
  const whole = new View(view.whole, view.isLine);
  whole.fitted = opening;
  whole.resize(PRINTED_WIDTH, height);
  drawPrinted(byId("printed-plan"), whole);
  byId("printed-part").hidden = String(view.fitted) === String(opening);
  if (!byId("printed-part").hidden) drawPrinted(byId("printed-part-map"), view.resized(PRINTED_WIDTH, most));
  byId("printed").hidden = false;
}

function pointsOfArea({ area, sites }) {
  const { points, edges, bends } = plan.map;
  const vertices = [...sites, ...area.flatMap((edge) => edges[edge])];
  return [...vertices.map((vertex) => points[vertex]), ...area.flatMap((edge) => bends[edge] ?? [])];
}

function setUpAreas() {
  // An area that covers the network would only hide the others.
  const { edges, names } = plan.map;
  const isLocal = ({ area, sites }) => {
    if (sites.length) return sites.length < 0.9 * names.length;
    return edges.length <= FEW_EDGES || area.length < 0.9 * edges.length;
  };
  // An entry is only a name, so that typing finds it. The facts stand beside the list, where they can wrap.
  const choices = [
    ...(plan.carriers.length ? [{ text: "the carriers", agents: plan.carriers.filter(isLocal) }] : []),
    ...(plan.hasAllAgents ? [{ text: "all agents", agents: plan.agents.filter(isLocal) }] : []),
    { text: "no agent", agents: [] },
    ...plan.agents.map((agent) => ({ text: agent.name, agents: [agent], facts: agent.facts })),
  ];
  for (const { text } of choices) byId("areas").add(new Option(text));
  screenMap.areas = choices[0].agents;
  byId("areas").addEventListener("change", () => {
    const { agents, facts } = choices[byId("areas").selectedIndex];
    screenMap.areas = agents;
    byId("area-facts").textContent = facts ?? "";
    byId("area-colour").style.background = facts ? tint(agents[0].colour, 0.4) : "";
    if (agents.length) bringIntoView(agents.flatMap(pointsOfArea));
    else screenMap.draw();
  });
}

function hideWhatIsAbsent() {
  const present = new Set(plan.movements.map((movement) => movement.kind));
  if (plan.starts.length) present.add("start");
  if (plan.map.zones.length) present.add("zone");
  if (plan.map.named.length && plan.map.named.length < plan.map.names.length) present.add("place");
  for (const entry of document.querySelectorAll("[data-kind]")) entry.hidden = !present.has(entry.dataset.kind);
  for (const part of document.querySelectorAll(".scheduled")) part.hidden = !plan.carries.length;
}

hideWhatIsAbsent();
setUpAreas();
setUpMap();
addEventListener("beforeprint", preparePrint);
if (plan.carries.length) setUpTime();
