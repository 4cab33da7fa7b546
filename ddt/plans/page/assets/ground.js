// The layer of the map that time does not change: no-fly zones, areas, the network and its vertices.

const INK = "#1c2430";
const FEW_VERTICES = 250; // when no more than these are on the screen, they get dots and names
const FEW_EDGES = 100; // up to which even an area that covers the network is drawn with the others
const BESIDE_ROUTE = 15; // the least width of an area along the plan, so that it shows on both sides of the route
const MOST_NESTED = 4; // areas on one edge that each show as a band of their own
const EDGES_IN_A_STROKE = 200; // browsers draw many short paths much faster than one long one

/** A cleared context for a canvas of the view's size, sharp on dense screens. */
function blankContext(canvas, view) {
  const density = Math.max(devicePixelRatio, view.isForPrint ? 3 : 1);
  // Setting the size clears it. In a print, `clearRect` would also erase the layer underneath.
  Object.assign(canvas, { width: Math.round(view.width * density), height: Math.round(view.height * density) });
  const context = canvas.getContext("2d");
  context.setTransform(density, 0, 0, density, 0, 0);
  return Object.assign(context, { lineCap: "round", lineJoin: "round" });
}

function trace(context, pixels) {
  pixels.forEach(([x, y], index) => (index ? context.lineTo(x, y) : context.moveTo(x, y)));
}

function dot(context, [x, y], radius, fill, outline = null) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = fill;
  context.fill();
  if (outline) Object.assign(context, { strokeStyle: outline, lineWidth: 2 }).stroke();
}

function tint(colour, strength) {
  const parts = [1, 3, 5].map((at) => 255 - strength * (255 - parseInt(colour.slice(at, at + 2), 16)));
  return `rgb(${parts.join(" ")})`;
}

function strokeEdges(context, view, map, pixels, edges, strokeStyle, lineWidth) {
  Object.assign(context, { strokeStyle, lineWidth, lineCap: lineWidth > 3 ? "round" : "butt" }).beginPath();
  let traced = 0;
  for (const edge of edges) {
    const [u, v] = map.edges[edge];
    const course = [pixels[u], ...(map.bends[edge] ?? []).map((point) => view.toScreen(point)), pixels[v]];
    const [left, top, right, bottom] = boxOf(course);
    if (right < 0 || bottom < 0 || left > view.width || top > view.height) continue;
    trace(context, course);
    if (++traced % EDGES_IN_A_STROKE === 0) {
      context.stroke();
      context.beginPath();
    }
  }
  context.stroke();
}

const sizeOfArea = (agent) => agent.area.length + agent.sites.length;

/** For each of these lists, and each of its items, how many of the later lists have that item too. */
function countsAbove(lists) {
  const seen = new Map();
  const counts = [...lists].reverse().map((items) => items.map((item) => {
    const above = seen.get(item) ?? 0;
    seen.set(item, above + 1);
    return Math.min(above, MOST_NESTED - 1);
  }));
  return counts.reverse();
}

/** Bands along edges, and rings round sites. An area is wider wherever the route or a smaller area lies on it. */
function drawAreas(context, view, map, pixels, agents, spacing) {
  const largestFirst = [...agents].sort((a, b) => sizeOfArea(b) - sizeOfArea(a));
  const narrowest = view.isLine ? Math.min(BESIDE_ROUTE, 0.8 * view.scaleY) : Math.min(7, Math.max(3, spacing / 6));
  const step = Math.min(5, spacing / 15);
  const isBesideStreets = map.sites.length < map.names.length / 2; // where the dots of sites are large
  const ring = isBesideStreets ? 7 : narrowest;
  const travelled = new Set(map.travelled);
  const aboveEdges = countsAbove(largestFirst.map((agent) => agent.area));
  const aboveSites = countsAbove(largestFirst.map((agent) => agent.sites));
  largestFirst.forEach((agent, rank) => {
    const pale = tint(agent.colour, agents.length === 1 ? 0.4 : 0.27);
    const edgesByWidth = new Map();
    agent.area.forEach((edge, index) => {
      const above = aboveEdges[rank][index];
      const width = travelled.has(edge) ? BESIDE_ROUTE + Math.max(step, 3) * above : narrowest + step * above;
      if (!edgesByWidth.has(width)) edgesByWidth.set(width, []);
      edgesByWidth.get(width).push(edge);
    });
    for (const [width, edges] of edgesByWidth) strokeEdges(context, view, map, pixels, edges, pale, width);
    const smallestRing = agent.sites.length === 1 ? BESIDE_ROUTE : ring;
    agent.sites.forEach((site, index) => dot(context, pixels[site], smallestRing + step * aboveSites[rank][index], pale));
  });
}

function drawZones(context, view, zones) {
  for (const rings of zones) {
    context.beginPath();
    for (const ring of rings) {
      trace(context, ring.map((point) => view.toScreen(point)));
      context.closePath();
    }
    Object.assign(context, { fillStyle: "#c0392b26", strokeStyle: "#c0392b", lineWidth: 1 }).fill("evenodd");
    context.stroke();
  }
}

/** Draw the layer, with the areas of `agents`. Returns the places that have a dot and are few enough to be labelled. */
function drawGround(canvas, view, map, agents) {
  const context = blankContext(canvas, view);
  const pixels = map.points.map((point) => view.toScreen(point));
  const isVisible = (vertex) => view.shows(pixels[vertex]);
  const visible = [...map.names.keys()].filter(isVisible);
  const spacing = Math.sqrt((view.width * view.height) / (visible.length + 1)); // roughly, between vertices
  drawAreas(context, view, map, pixels, agents, spacing);
  const isThin = spacing < 6 || map.edges.length > 5 * map.points.length;
  strokeEdges(context, view, map, pixels, map.edges.keys(), isThin ? "#56606e38" : "#56606e70", 1);
  drawZones(context, view, map.zones);

  // Named places and sites always have a dot. Other vertices get theirs when there is room.
  const named = new Set(map.named.filter(isVisible));
  const dotted = visible.length <= FEW_VERTICES ? visible : [...new Set([...named, ...map.sites.filter(isVisible)])];
  const standOut = named.size < visible.length && named.size <= FEW_VERTICES;
  for (const vertex of dotted) {
    if (standOut && named.has(vertex)) dot(context, pixels[vertex], 3.5, INK);
    else dot(context, pixels[vertex], 2, "#56606e");
  }
  const labelled = [dotted, [...named], []].find((vertices) => vertices.length <= FEW_VERTICES);
  return labelled.map((vertex) => ({ name: map.names[vertex], point: map.points[vertex], isNamed: named.has(vertex) }));
}
