// A map in an element: its layers and its scale bar. There is one for the screen, and there are two for a print.

const RESTING_MILLISECONDS = 120; // the ground is only shifted during a gesture, and drawn again after this rest

/** An element. Strings among its children stay text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

class LayeredMap {
  constructor(frame, view, plan) {
    Object.assign(this, { view, plan, areas: [], places: [], time: 0, restTimer: null });
    this.ground = element("canvas", { className: "ground" });
    this.relay = element("canvas", {});
    this.movers = element("canvas", {});
    this.scaleBar = element("div", { className: "scale", hidden: true });
    frame.replaceChildren(this.ground, this.relay, this.movers, this.scaleBar);
  }

  draw() {
    const { view } = this;
    clearTimeout(this.restTimer);
    this.places = drawGround(this.ground, view, this.plan.map, this.areas);
    this.groundView = { scale: view.scale, scaleY: view.scaleY, origin: view.toScreen([0, 0]) };
    this.drawOverGround();
  }

  /** Follow a change of the view at once, and leave the slow ground until the view is at rest. */
  follow() {
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => this.draw(), RESTING_MILLISECONDS);
    this.drawOverGround();
  }

  showTime(time) {
    this.time = time;
    if (!this.view.isForPrint) drawMovers(this.movers, this.view, this.plan, time);
  }

  drawOverGround() {
    const { view, groundView } = this;
    const wider = view.scale / groundView.scale;
    const taller = view.scaleY / groundView.scaleY;
    const [x, y] = view.toScreen([0, 0]);
    const shift = [x - wider * groundView.origin[0], y - taller * groundView.origin[1]];
    this.ground.style.transform = `matrix(${wider}, 0, 0, ${taller}, ${shift})`;
    drawRelay(this.relay, view, this.plan, this.places, this.drawScaleBar());
    this.showTime(this.time);
  }

  /** Returns the boxes that the bar covers: one or none. */
  drawScaleBar() {
    const { unitLength, inMetres } = this.plan.map;
    if (!unitLength) return [];
    const perPixel = unitLength / this.view.scale;
    const length = roundBelow(Math.min(140, this.view.width / 3) * perPixel);
    Object.assign(this.scaleBar, { hidden: false, textContent: showLength(length, inMetres) });
    this.scaleBar.style.width = `${length / perPixel}px`;
    return [[0, this.view.height - 30, length / perPixel + 12, this.view.height]];
  }
}
