// The layers of the map above the ground: the routes with their labels, and the agents and the package that move.

// The ways without the package keep to the right, each kind in its own lane, so that no line hides another.
const LINES = {
  home: { width: 3, dashes: [0, 6], toTheRight: 8.5 },
  empty: { width: 2, dashes: [7, 6], toTheRight: 5 },
  carrying: { width: 4, dashes: [], toTheRight: 0 },
};
const FEW_LEGS = 40; // with more on the screen, only the numbers that fit beside their legs are written
const FEW_NAMED = 30; // with more named places on the screen, only the names that fit beside their dots are written
const INK_STEP = 6; // pixels between the points of a route that labels keep off

/** Where a movement is after a share of its time. `shares` has the share at which it passes each point. */
function pointAlong({ points, shares }, share) {
  const next = shares.findIndex((passed) => passed > share);
  if (next <= 0) return points.at(next);
  const part = (share - shares[next - 1]) / (shares[next] - shares[next - 1]);
  return points[next].map((to, axis) => points[next - 1][axis] + part * (to - points[next - 1][axis]));
}

/** The last of these movements to have begun, or undefined. */
function latestBegun(movements, time) {
  return movements.findLast((movement) => movement.start <= time);
}

function positionAt(movements, time) {
  const movement = latestBegun(movements, time);
  if (!movement) return movements[0].points[0];
  return pointAlong(movement, time >= movement.end ? 1 : (time - movement.start) / (movement.end - movement.start));
}

function packageAt(plan, time) {
  return latestBegun(plan.carries, time) ? positionAt(plan.carries, time) : plan.source.point;
}

const MARKS = {
  source: [[-6, -6], [6, -6], [6, 6], [-6, 6]],
  target: [[-1.5, 2], [-1.5, -22], [16, -15], [1.5, -9], [1.5, 2]],
  start: [[0, -9], [8, 6], [-8, 6]],
  package: [[0, -8], [8, 0], [0, 8], [-8, 0]],
};

function mark(context, [x, y], kind, fillStyle, strokeStyle) {
  context.beginPath();
  trace(context, MARKS[kind].map(([dx, dy]) => [x + dx, y + dy]));
  context.closePath();
  Object.assign(context, { fillStyle, strokeStyle, lineWidth: 1.5 }).fill();
  context.stroke();
}

/** The line through these pixels, moved to its right. */
function keptRight(pixels, offset) {
  const course = pixels.filter((pixel, index) => !index || distance(pixel, pixels[index - 1]) > 0);
  if (!offset || course.length < 2) return pixels;
  const headings = course.slice(1).map(([x, y], index) => Math.atan2(y - course[index][1], x - course[index][0]));
  return course.map(([x, y], index) => {
    const before = headings[index - 1] ?? headings[index];
    const after = headings[index] ?? before;
    const right = -(Math.sin(before) + Math.sin(after)) / 2;
    const down = (Math.cos(before) + Math.cos(after)) / 2;
    return [x + offset * right, y + offset * down];
  });
}

/** Returns the lines that it drew, in pixels. */
function drawRoutes(context, view, plan) {
  const lines = [];
  const stroke = (points, strokeStyle, { width, dashes = [], toTheRight = 0 }) => {
    const offset = view.isLine ? Math.min(toTheRight, 0.45 * view.scaleY) : toTheRight; // short of the next lane
    const line = keptRight(points.map((point) => view.toScreen(point)), offset);
    context.beginPath();
    trace(context, line);
    context.setLineDash(dashes);
    Object.assign(context, { strokeStyle, lineWidth: width }).stroke();
    context.setLineDash([]);
    return line;
  };
  if (view.isLine && plan.carries.length) { // the package changes lanes
    const course = [plan.source.point, ...plan.carries.flatMap((carry) => carry.points), plan.target.point];
    stroke(course, "#56606e", { width: 1 });
  }
  for (const carry of plan.carries) stroke(carry.points, "white", { width: 6 });
  for (const kind of Object.keys(LINES)) {
    for (const movement of plan.movements.filter((each) => each.kind === kind)) {
      lines.push(stroke(movement.points, movement.agent.colour, LINES[kind]));
    }
  }
  return lines;
}

/** Pixels along the parts of these lines that are in view, no two of them close together. */
function inkOf(lines, view) {
  const cells = new Map();
  for (const line of lines) {
    line.slice(1).forEach((to, index) => {
      const from = line[index];
      const steps = Math.min(Math.ceil(distance(from, to) / INK_STEP), 1000); // a close-up makes edges very long
      for (let step = 0; step < steps; step++) {
        const pixel = from.map((start, axis) => start + ((to[axis] - start) * step) / steps);
        if (view.shows(pixel)) cells.set(String(pixel.map((part) => Math.round(part / INK_STEP))), pixel);
      }
    });
  }
  return [...cells.values()];
}

/** In order of importance: the ends, the legs' numbers, the places with names, and the vertices with only an id. */
function drawLabels(context, view, plan, places, lines, covered) {
  const pixelOf = ({ point }) => view.toScreen(view.isLine ? [point[0], 0] : point); // a line's names are at its foot
  const middles = plan.carries.map((carry) => ({ carry, pixel: view.toScreen(pointAlong(carry, 0.5)) }));
  const legs = middles.filter(({ pixel }) => view.shows(pixel));
  const hasRoomForNames = legs.length <= FEW_LEGS / 2; // with more legs, names would bury the numbers
  const ends = [plan.source, plan.target];
  const stops = hasRoomForNames ? [...ends, ...plan.handovers, ...plan.starts] : ends;
  const isNamed = (place) => place.isNamed;
  const named = places.filter(isNamed);
  const hasFewNamed = named.length <= FEW_NAMED && named.length < plan.map.names.length / 2;
  const [x, y] = view.toScreen(plan.target.point);
  const labels = new Labels(context, view, {
    stops: stops.map(({ point }) => view.toScreen(point)).filter((pixel) => view.shows(pixel)),
    ink: [...inkOf(lines, view), ...(hasFewNamed ? named.map(pixelOf) : [])],
    taken: [...covered, [x - 2, y - 22, x + 16, y]], // the last is the target's flag
  });

  const written = new Set();
  function* unwritten(some) {
    for (const place of some) {
      const pixel = pixelOf(place);
      if (!written.has(String(pixel))) yield [pixel, place.name];
      written.add(String(pixel));
    }
  }
  const writeStops = (some, isBold) => {
    for (const [pixel, name] of unwritten(some)) labels.notableName(pixel, name, isBold);
  };
  const writeDots = (some, rivals, colour) => {
    const pixels = rivals.map(pixelOf);
    for (const [pixel, name] of unwritten(some)) labels.lesserName(pixel, name, pixels, colour);
  };

  writeStops(ends, true);
  for (const { carry, pixel } of legs) labels.number(pixel, carry.leg, carry.agent.colour, legs.length > FEW_LEGS);
  if (!hasRoomForNames) return;
  writeStops(plan.handovers.filter(isNamed), true);
  writeStops(plan.starts.filter(isNamed), false);
  if (hasFewNamed) writeStops(named, false);
  writeDots(named, named, INK);
  writeStops(plan.handovers, true);
  writeStops(plan.starts, false);
  writeDots(places, view.isLine ? [] : places, "#56606e");
}

/** Draw the routes, their marks and the labels. `places` may be labelled too, and `covered` boxes are kept free. */
function drawRelay(canvas, view, plan, places, covered) {
  const context = blankContext(canvas, view);
  const lines = drawRoutes(context, view, plan);
  for (const { point, agent } of plan.starts) mark(context, view.toScreen(point), "start", "white", agent.colour);
  for (const { point } of plan.handovers) dot(context, view.toScreen(point), 2.5, "white", INK);
  for (const end of ["source", "target"]) mark(context, view.toScreen(plan[end].point), end, INK, "white");
  drawLabels(context, view, plan, places, lines, covered);
}

/** Draw the agents and the package at a time. This is all that is drawn for each frame while the relay plays. */
function drawMovers(canvas, view, plan, time) {
  const context = blankContext(canvas, view);
  if (!plan.carries.length) return;
  for (const agent of plan.carriers) {
    const isUnderWay = agent.movements.some(({ start, end }) => start <= time && time < end);
    const pixel = view.toScreen(positionAt(agent.movements, time));
    if (isUnderWay) dot(context, pixel, 10, agent.colour, "white");
    else if (agent.start) dot(context, pixel, 3.5, agent.colour);
  }
  mark(context, view.toScreen(packageAt(plan, time)), "package", "#ffd60a", "black");
}
