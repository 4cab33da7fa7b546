// The time, and all that shows or sets it: the player, the timeline and the itinerary.

const PLAYING_SECONDS = 20;

const state = { time: 0, carrier: null, nextFrame: null };
const itineraryRows = document.querySelectorAll("#itinerary tbody tr"); // one for each movement
const shareOf = (time) => (plan.end ? time / plan.end : 0);

/** What is happening to the package, as children for an element. */
function whereabouts(time) {
  const name = (text) => element("bdi", {}, text);
  if (time >= plan.carries.at(-1).end) return ["The package has been delivered to ", name(plan.target.name), "."];
  const held = latestBegun(plan.movements.filter(({ kind }) => kind === "carrying" || kind === "loading"), time);
  if (!held || time >= held.end) return ["The package waits at ", name((held?.to ?? plan.source).name), "."];
  const deed = held.kind === "carrying" ? " carries the package to " : " loads the package at ";
  return [`Leg ${held.leg}: `, name(held.agent.name), deed, name(held.to.name), "."];
}

function setTime(time) {
  state.time = Math.min(Math.max(time, 0), plan.end);
  byId("slider").value = shareOf(state.time) * byId("slider").max;
  byId("slider").ariaValueText = byId("clock").textContent = showClock(state.time, plan.inSeconds);
  byId("timeline").style.setProperty("--now", shareOf(state.time));
  byId("now").replaceChildren(...whereabouts(state.time));
  plan.movements.forEach(({ start, end }, index) => {
    itineraryRows[index].classList.toggle("current", start <= state.time && state.time < end);
  });
  screenMap.showTime(state.time);
  scrollToCarrier();
}

/** A long timeline follows the package from one carrier to the next. */
function scrollToCarrier() {
  const carrier = (latestBegun(plan.carries, state.time) ?? plan.carries[0]).agent;
  if (carrier === state.carrier) return;
  state.carrier = carrier;
  const timeline = byId("timeline");
  timeline.scrollTop = timeline.children[1 + plan.carriers.indexOf(carrier)].offsetTop - timeline.clientHeight / 2;
}

function pause() {
  cancelAnimationFrame(state.nextFrame);
  state.nextFrame = null;
  byId("play").textContent = "Play";
}

function play() {
  if (state.time >= plan.end) setTime(0);
  byId("play").textContent = "Pause";
  let previous;
  state.nextFrame = requestAnimationFrame(function advance(now) {
    setTime(state.time + (plan.end * (now - (previous ?? now))) / (1000 * PLAYING_SECONDS));
    previous = now;
    if (state.time < plan.end) state.nextFrame = requestAnimationFrame(advance);
    else pause();
  });
}

/** Go to a time in a movement, and bring that into view. One that stands still is shown with its leg. */
function choose(movement, time = movement.start) {
  const shown = movement.points.length > 1 ? movement : plan.carries[movement.leg - 1];
  setTime(time);
  bringIntoView(shown.points);
}

function timelineLane(title, movements) {
  const track = element("div", { className: "track" });
  for (const { kind, start, end, summary, agent } of movements) {
    const bar = element("div", { className: `bar ${kind}`, title: summary });
    Object.assign(bar.style, { left: `${100 * shareOf(start)}%`, width: `${100 * shareOf(end - start)}%` });
    if (kind !== "waiting") bar.style.setProperty("--colour", agent.colour);
    track.append(bar);
  }
  track.addEventListener("click", (event) => {
    const { left, width } = track.getBoundingClientRect();
    const time = (plan.end * (event.clientX - left)) / width;
    choose(latestBegun(movements, time) ?? movements[0], time);
  });
  return element("div", { className: "lane" }, title, track);
}

function agentLane(agent) {
  const legs = agent.movements.filter(({ kind }) => kind === "carrying").map(({ leg }) => leg);
  const badge = element("span", { className: "badge" }, legs.join(", "));
  const caption = `\u2068${agent.name}\u2069 (${agent.facts})`; // the marks isolate a right-to-left name
  const title = element("div", { className: "agent", title: caption }, badge, element("bdi", {}, agent.name));
  title.addEventListener("click", () => choose(agent.movements.find(({ kind }) => kind === "carrying")));
  badge.style.setProperty("--colour", agent.colour);
  return timelineLane(title, agent.movements);
}

/** Each row's activity becomes a button. The table is one stop of the Tab key, and the arrows move within it. */
function setUpItinerary() {
  const buttons = plan.movements.map((movement, index) => {
    const row = itineraryRows[index];
    const cell = row.querySelector(".activity");
    const button = element("button", { tabIndex: index ? -1 : 0 }, ...cell.childNodes);
    button.setAttribute("aria-label", `Leg ${movement.leg}, ${movement.agent.name}: ${movement.summary}`);
    cell.append(button);
    row.addEventListener("click", () => {
      button.focus({ preventScroll: true });
      choose(movement);
    });
    return button;
  });
  byId("itinerary").addEventListener("focusin", ({ target }) => {
    for (const button of buttons) button.tabIndex = button === target ? 0 : -1;
  });
  byId("itinerary").addEventListener("keydown", (event) => {
    const index = buttons.indexOf(event.target);
    const next = buttons[{ ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: buttons.length - 1 }[event.key]];
    if (!next || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    next.focus();
  });
}

function setUpTime() {
  const ofPackage = plan.movements.filter(({ kind }) => kind !== "empty" && kind !== "home");
  byId("timeline").append(timelineLane(element("em", {}, "the package"), ofPackage), ...plan.carriers.map(agentLane));
  const ticks = timeTicks(plan.end, plan.inSeconds).map(({ time, text }) => {
    return element("span", { style: `left: ${100 * shareOf(time)}%` }, text);
  });
  byId("ticks").append(element("div", {}, ...ticks));
  byId("play").addEventListener("click", () => (state.nextFrame === null ? play() : pause()));
  byId("slider").addEventListener("input", ({ target }) => setTime((target.value / target.max) * plan.end));
  setUpItinerary();
  setTime(0);
}
